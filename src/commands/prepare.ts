import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { ciVariableIn } from '../config/environment.ts';
import { notesOnParentFolders } from '../config/parent-folders.ts';
import { resolveSettings } from '../config/resolve.ts';
import type { Settings, SettingsSource } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import type { Shard } from '../contract/reporter.ts';
import {
  type Diagnostic,
  DiagnosticError,
  type DiagnosticSink,
  identityOf,
  isRemark,
  mistake,
  note,
} from '../diagnostics/diagnostic.ts';
import { passwordsIn } from '../net/passwords.ts';
import { hideSecretsOfEnvironment } from '../report/secrets/environment.ts';
import { redactDiagnostic } from '../report/secrets/redact.ts';
import { Secrets } from '../report/secrets/secrets.ts';
import { readTargets, type Target } from '../report/targets.ts';
import type { RunOptions } from '../run/frame.ts';
import { hideKnownSecrets } from '../run/run.ts';
import { type LoadOptions, loadPlan, type Plan } from '../suite/load.ts';
import type { Criteria } from '../suite/select/select.ts';
import { type Selected, selectCases, splitLine } from '../suite/select/select.ts';
import { takeShard } from '../suite/select/shard.ts';
import { readLastFailed } from './last-failed.ts';
import { discardOldReports } from './old-reports.ts';

const SEEDS = 1_000_000_000;

export interface RunRequest extends Pick<LoadOptions, 'paths' | 'suites' | 'plugins' | 'onLargePlan'> {
  readonly flags: SettingsSource;
  /** No run is to follow, so the reports of the last one stay. */
  readonly isListing?: boolean;
  readonly provided?: RunOptions['provided'];
}

/** A run that has been loaded and found free of mistakes. */
export interface PreparedRun {
  readonly settings: Settings;
  readonly plan: Plan;
  /** The selected suites of all shards. */
  readonly all: readonly Selected[];
  /** The selected suites of this shard. */
  readonly selected: readonly Selected[];
  readonly shard?: Shard;
  readonly targets: readonly Target[];
  readonly options: RunOptions;
  readonly secrets: Secrets;
  readonly warnings: readonly Diagnostic[];
}

/** Resolves the settings, loads the suites and selects the cases. Throws a `DiagnosticError` with every mistake. */
export async function prepareRun(request: RunRequest, host: Host): Promise<PreparedRun> {
  const { cwd } = host;
  const diagnostics: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
  const settings = resolveSettings(request.flags, cwd, host.env, report);
  noteIdleSettings(settings, request.flags, report);

  const paths = request.paths.length > 0 || request.suites ? request.paths : ['.'];
  const files = paths.map((path) => splitLine(path, cwd).path);
  const plan = await loadPlan({ ...request, ...loadOptionsOf(settings), paths: files, cwd });
  diagnostics.push(...plan.diagnostics, ...notesOnUnreadParents(settings, plan, cwd));
  const targets = readReportTargets(settings, plan, host, report);
  const criteria = readCriteria(paths, settings, host, report);
  const all = diagnostics.every(isRemark) ? selectCases(plan.suites, criteria, report) : [];
  const [index = 0, total = 0] = settings.shard.split('/').map(Number);
  if (index > total) report(mistake(`there is no shard ${settings.shard}; they count from 1 to ${total}`));

  const secrets = new Secrets();
  const options = createRunOptions(settings, request.provided ?? {}, host, secrets);
  if (!diagnostics.every(isRemark)) {
    if (!request.isListing) discardOldReports({ settings, targets }, suiteFilesOf(files, plan), cwd);
    throw new DiagnosticError(...presentMistakes(diagnostics, plan, options, secrets));
  }
  const share = total > 0 ? takeShard(all, { index, total }, cwd) : { selected: all };
  return { settings, plan, all, ...share, targets, options, secrets, warnings: diagnostics };
}

/** Settings under which a run checks or writes less than its user may think. */
function noteIdleSettings(settings: Settings, flags: SettingsSource, report: DiagnosticSink): void {
  if (settings.update_snapshots && ciVariableIn(settings.env)) {
    const help = 'leave update_snapshots off in CI';
    report(note('snapshots are being updated in CI, so none of them can fail', undefined, { help }));
  }
  if (flags.options.format !== undefined && settings.output_dir === '') {
    const help = 'add --output-dir, or use --report for one file of the whole run';
    report(note('--format writes nothing without an output folder', undefined, { help }));
  }
}

/** A file that is missing or broken has no suite in the plan. */
function suiteFilesOf(given: readonly string[], { suites, diagnostics }: Plan): string[] {
  const broken = diagnostics.flatMap(({ location }) => location?.file ?? []);
  return [...new Set([...suites.map(({ path }) => path), ...broken, ...given])];
}

/** Diagnostics of a run that has not started, in order and without secrets. */
export function presentMistakes(diagnostics: readonly Diagnostic[], plan: Plan, options: RunOptions, secrets: Secrets) {
  hideKnownSecrets(plan, options);
  // No executor has seen a line that failed to parse, so its passwords are hidden here, before it is shown.
  for (const { location } of diagnostics) passwordsIn(location?.lineText ?? '', 'address').forEach(options.hide);
  const hider = options.showsCredentials ? secrets : secrets.withUndeclared;
  return allInOrder(diagnostics, plan).map((diagnostic) => redactDiagnostic(diagnostic, hider));
}

export function notesOnUnreadParents(settings: Settings, { suites, toolbox }: Plan, cwd: string): Diagnostic[] {
  const besideSuites = new Set(suites.map(({ workdir }) => join(workdir, 'lib')));
  const usedLibs = [...loadOptionsOf(settings).libDirs, ...besideSuites, ...toolbox.files.map((file) => dirname(file))];
  return notesOnParentFolders(cwd, settings.env, usedLibs);
}

export function loadOptionsOf(settings: Settings): Pick<LoadOptions, 'libDirs' | 'variables' | 'hasForeignTemplates'> {
  const libDirs = settings.lib_dir.split(delimiter).flatMap((folder) => folder.trim() || []);
  return { libDirs, variables: settings.variables, hasForeignTemplates: settings.foreign_templates };
}

function readReportTargets(settings: Settings, { toolbox }: Plan, { cwd }: Host, report: DiagnosticSink): Target[] {
  const requests = settings.html_report ? [...settings.report, 'html'] : settings.report;
  return readTargets(requests, { cwd, outputDir: settings.output_dir, pluginFormats: toolbox.formats }, report);
}

function readCriteria(paths: readonly string[], settings: Settings, host: Host, report: DiagnosticSink): Criteria {
  const { tag: tags, skip_tag: skipTags, grep } = settings;
  const filter = settings.last_failed ? readLastFailed(host) : undefined;
  if (settings.last_failed && !filter)
    report(mistake('--last-failed: no failure of a previous run from this folder is known'));
  return { paths, cwd: host.cwd, tags, skipTags, grep, filter, ciVariable: ciVariableIn(settings.env) };
}

export function createRunOptions(
  settings: Settings,
  provided: RunOptions['provided'],
  host: Host,
  secrets: Secrets,
): RunOptions {
  const { output_dir: outputDir, lib_dir: libDir, jobs } = settings;
  secrets.declare(settings.secrets);
  hideSecretsOfEnvironment(settings.env, secrets);
  return {
    cwd: host.cwd,
    env: settings.env,
    signal: host.signal,
    jobs: jobs === 'auto' ? availableParallelism() : Number(jobs),
    seed: { value: settings.seed ?? Math.floor(Math.random() * SEEDS), isUsed: false },
    cover: () => {},
    stopOnFailure: settings.stop_on_failure,
    strict: settings.strict,
    retries: settings.retries,
    updatesSnapshots: settings.update_snapshots,
    secrets: settings.secrets,
    builtins: { 'venom.executable': host.executable, 'venom.outputdir': outputDir, 'venom.libdir': libDir },
    provided,
    keepsDetail: false,
    hide: (value) => secrets.add(value),
    declareSecrets: (names) => secrets.declare(names),
    noticeCredentials: (value) => secrets.undeclared.notice(value),
    showsCredentials: settings.show_credentials || host.terminal !== undefined,
  };
}

/** A warning may explain a mistake beside it, so a run that cannot start shows both, file by file and line by line. */
function allInOrder(diagnostics: readonly Diagnostic[], { suites }: Plan): Diagnostic[] {
  const brokenFiles = diagnostics.filter((diagnostic) => !isRemark(diagnostic)).map(({ location }) => location?.file);
  const beside = suites
    .flatMap((suite) => [...suite.contexts, suite, ...suite.cases].flatMap(({ warnings }) => warnings))
    .filter(({ location }) => brokenFiles.includes(location?.file));
  const distinct = [
    ...new Map([...diagnostics, ...beside].map((diagnostic) => [identityOf(diagnostic), diagnostic])).values(),
  ];

  const files = distinct.map(({ location }) => location?.file);
  const rank = ({ location }: Diagnostic) => files.indexOf(location?.file);
  return distinct.sort((a, b) => rank(a) - rank(b) || (a.location?.line ?? 0) - (b.location?.line ?? 0));
}
