import type { CaseRecord, Reporter, SuiteHeader, SuiteRecord } from '../contract/reporter.ts';
import { type Diagnostic, ignore } from '../diagnostics/diagnostic.ts';
import { messageOf } from '../values/errors.ts';
import { mappingOf, type Value } from '../values/value.ts';
import { runCase } from './case.ts';
import type { SuiteContext } from './frame.ts';
import { labelOf } from './label.ts';
import { warnOfUnknownSecrets } from './secrets.ts';
import { countStatuses, overallStatus } from './status.ts';
import { startStopwatch } from './stopwatch.ts';

/** Under `--strict`, the first case fails on the suite's own warnings and on those `inherited` from the run. */
export async function runSuite(
  context: SuiteContext,
  reporter: Reporter,
  fileKey: string,
  inherited: readonly Diagnostic[],
): Promise<SuiteRecord> {
  const { run, suite } = context;
  const timing = startStopwatch();
  const warnings = [...inherited, ...suite.warnings];
  const scope = context.scopeWith((diagnostic) => warnings.push(diagnostic));
  const { path, workdir } = suite;
  const description = labelOf(suite.description, scope.withWarn(ignore));
  const header: SuiteHeader = { name: context.name, description, path, fileKey, workdir, secrets: context.secrets };
  warnings.push(...warnOfUnknownSecrets(scope, context));
  reporter.onSuiteStart?.(header);
  if (!run.strict) for (const warning of warnings.splice(0).filter(run.isNew)) reporter.onWarning?.(warning);

  const cases: CaseRecord[] = [];
  let hasFailed = false;
  for (const [index, testCase] of suite.cases.entries()) {
    const skipReason = reasonToSkip(context, hasFailed);
    const own = index === 0 ? [...warnings, ...testCase.warnings] : testCase.warnings;
    const record = await runCase({ testCase, number: index + 1, warnings: own, skipReason }, context);
    hasFailed ||= record.status === 'FAIL';
    cases.push(record);
    reporter.onCaseEnd?.(record, header);
  }
  for (const warning of await context.resources.close()) reporter.onWarning?.(warning);

  const counts = countStatuses(cases);
  const detail = run.keepsDetail ? detailOf(context) : undefined;
  return { ...header, ...timing(), status: overallStatus(counts), counts, cases, detail };
}

function reasonToSkip({ run }: SuiteContext, hasFailed: boolean): string | undefined {
  if (run.signal.aborted) return messageOf(run.signal.reason);
  return run.stopOnFailure && hasFailed ? 'an earlier case failed, and --stop-on-failure is set' : undefined;
}

function detailOf({ scopeWith, variables: { captures } }: SuiteContext): SuiteRecord['detail'] {
  return {
    variables: scopeWith(ignore).snapshot(),
    captures: mappingOf(captures.names.map((name) => [name, captures.get(name) as Value])),
  };
}
