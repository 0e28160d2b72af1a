import { Findings } from '../check/findings.ts';
import { SuiteChecker } from '../check/suite.ts';
import { resolveSettings } from '../config/resolve.ts';
import type { SettingsSource } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import { isRemark } from '../diagnostics/diagnostic.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';
import { Secrets } from '../report/secrets/secrets.ts';
import { createRunContext } from '../run/run.ts';
import { SuiteRuntimes } from '../run/suite-runtime.ts';
import { loadPlan } from '../suite/load.ts';
import { FOREIGN_TEMPLATES_ADVICE, mayBeForeign } from '../template/foreign.ts';
import { countOf } from '../values/text.ts';
import { createRunOptions, loadOptionsOf, notesOnUnreadParents, presentMistakes } from './prepare.ts';

const ADVICE = `Give check the --var flags that run gets.\n${FOREIGN_TEMPLATES_ADVICE}\n`;

/** Prints all that can be found wrong without running a step. Gives whether the files pass. */
export async function checkFiles(paths: readonly string[], flags: SettingsSource, host: Host): Promise<boolean> {
  const { cwd, colors } = host;
  const findings = new Findings();
  const settings = resolveSettings(flags, cwd, host.env, findings.report);
  const wanted = { paths: paths.length > 0 ? paths : ['.'], cwd, ...loadOptionsOf(settings) };
  const plan = await loadPlan({ ...wanted, loadsEverything: true });
  const written = plan.suites
    .flatMap((suite) => [...suite.contexts, suite, ...suite.cases])
    .flatMap(({ warnings }) => warnings);
  [...plan.diagnostics, ...notesOnUnreadParents(settings, plan, cwd), ...written].forEach(findings.report);

  const secrets = new Secrets();
  const options = { ...createRunOptions(settings, {}, host, secrets), updatesSnapshots: false };
  const run = createRunContext(plan, options);
  const checker = new SuiteChecker(new SuiteRuntimes(plan.variables, run), findings);
  for (const suite of plan.suites) await checker.check(suite);
  await run.resources.close();

  const found = findings.all.length > 0 ? presentMistakes(findings.grouped, plan, options, secrets) : [];
  const warnings = found.filter(({ kind }) => kind === 'warning').length;
  const errors = found.filter((diagnostic) => !isRemark(diagnostic)).length;
  const totals = `${countOf(errors, 'error')} and ${countOf(warnings, 'warning')}`;
  const frames = found.map((diagnostic) => `${renderDiagnostic(diagnostic, colors)}\n\n`);
  host.write(`${frames.join('')}Checked ${countOf(plan.suites.length, 'suite')}: ${totals}\n`);
  if (found.some(mayBeForeign)) host.write(ADVICE);
  return errors === 0 && !(settings.strict && warnings > 0);
}
