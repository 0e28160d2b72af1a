import { delimiter } from 'node:path';
import { resolveSettings } from './config/resolve.ts';
import type { Environment, Settings, SettingsSource } from './config/settings.ts';
import type { RunRecord } from './contract/reporter.ts';
import { type Diagnostic, DiagnosticError, identityOf, isWarning, warning } from './diagnostics/diagnostic.ts';
import type { Colors } from './diagnostics/render.ts';
import { redactDiagnostic, redactingReporter } from './report/redact.ts';
import { createReporters } from './report/reporters.ts';
import { Secrets } from './report/secrets.ts';
import { hideKnownSecrets, runPlan } from './run/run.ts';
import { loadPlan, type Plan } from './suite/load.ts';
import { createHelpers } from './template/helpers/index.ts';
import { passwordsIn } from './values/passwords.ts';
import type { Value } from './values/value.ts';

/** Everything that a run takes from the process around it. */
export interface Host {
  readonly cwd: string;
  readonly env: Environment;
  /** The value of `venom.executable`. */
  readonly executable: string;
  readonly write: (text: string) => void;
  readonly colors: Colors;
  readonly signal: AbortSignal;
}

/** Loads, runs and reports. Throws a `DiagnosticError` when the run cannot start or its reports cannot be written. */
export async function runSuites(paths: readonly string[], flags: SettingsSource, host: Host): Promise<RunRecord> {
  const { cwd, env } = host;
  const diagnostics: Diagnostic[] = [];
  const settings = resolveSettings(flags, cwd, env, (diagnostic) => diagnostics.push(diagnostic));
  if (settings.html_report) diagnostics.push(warning('this version writes no HTML report'));

  const helpers = createHelpers();
  const libDirs = settings.lib_dir.split(delimiter).flatMap((folder) => folder.trim() || []);
  const plan = await loadPlan(
    { paths: paths.length > 0 ? paths : ['.'], cwd, libDirs, variables: settings.variables },
    helpers,
  );
  diagnostics.push(...plan.diagnostics);

  const secrets = new Secrets();
  const options = {
    cwd,
    env,
    helpers,
    signal: host.signal,
    stopOnFailure: settings.stop_on_failure,
    strict: settings.strict,
    secrets: settings.secrets,
    builtins: builtinsOf(settings, host),
    hide: (value: Value) => secrets.add(value),
  };
  if (!diagnostics.every(isWarning)) {
    hideKnownSecrets(plan, { ...options, keepsDetail: false });
    // A line that cannot be read is known to no executor, and is about to be shown.
    for (const { location } of diagnostics) passwordsIn(location?.lineText ?? '', 'address').forEach(options.hide);
    throw new DiagnosticError(
      ...allInOrder(diagnostics, plan).map((diagnostic) => redactDiagnostic(diagnostic, secrets)),
    );
  }

  const reporter = redactingReporter(await createReporters(settings, cwd, host.write, host.colors), secrets);
  return runPlan(plan, { ...options, keepsDetail: reporter.wantsDetail === true }, reporter, diagnostics);
}

function builtinsOf(settings: Settings, { executable }: Host): Record<string, string> {
  return { 'venom.executable': executable, 'venom.outputdir': settings.output_dir, 'venom.libdir': settings.lib_dir };
}

/** A warning may explain a mistake beside it, so a run that cannot start shows both, file by file and line by line. */
function allInOrder(diagnostics: readonly Diagnostic[], { suites }: Plan): Diagnostic[] {
  const brokenFiles = diagnostics.filter((diagnostic) => !isWarning(diagnostic)).map(({ location }) => location?.file);
  const beside = suites
    .flatMap((suite) => [...suite.warnings, ...suite.cases.flatMap((testCase) => testCase.warnings)])
    .filter(({ location }) => brokenFiles.includes(location?.file));
  const distinct = [
    ...new Map([...diagnostics, ...beside].map((diagnostic) => [identityOf(diagnostic), diagnostic])).values(),
  ];

  const files = distinct.map(({ location }) => location?.file);
  const rank = ({ location }: Diagnostic) => files.indexOf(location?.file);
  return distinct.sort((a, b) => rank(a) - rank(b) || (a.location?.line ?? 0) - (b.location?.line ?? 0));
}
