import type { Counts, Reporter, RunRecord } from '../contract/reporter.ts';
import { type Diagnostic, identityOf, ignore } from '../diagnostics/diagnostic.ts';
import type { Plan } from '../suite/load.ts';
import { createFileKeys } from './file-keys.ts';
import type { RunContext, RunOptions, SuiteContext } from './frame.ts';
import { Layer } from './layer.ts';
import { Resources } from './resources.ts';
import { hideCredentials, hideSecretsIn } from './secrets.ts';
import { addCounts, countStatuses, overallStatus } from './status.ts';
import { startStopwatch } from './stopwatch.ts';
import { runSuite } from './suite.ts';
import { createSuiteContext } from './suite-context.ts';

const NO_COUNTS: Counts = countStatuses([]);

/** Tells `hide` of every secret that has a value before any step runs, for messages about a run that cannot start. */
export function hideKnownSecrets(plan: Plan, options: RunOptions): void {
  prepareSuites(plan, createRunContext(plan, options));
}

/** `warnings` belong to no suite. Under `--strict` the first case fails on them. */
export async function runPlan(
  plan: Plan,
  options: RunOptions,
  reporter: Reporter,
  warnings: readonly Diagnostic[],
): Promise<RunRecord> {
  const timing = startStopwatch();
  const run = createRunContext(plan, options);
  const waiting = prepareSuites(plan, run);
  const fileKeyOf = createFileKeys(run.cwd);
  const unshown = [...warnings, ...plan.suites.flatMap((suite) => (suite.cases.length === 0 ? suite.warnings : []))];
  if (!run.strict) for (const warning of unshown.splice(0).filter(run.isNew)) reporter.onWarning?.(warning);
  let suites = NO_COUNTS;
  let cases = NO_COUNTS;
  try {
    // Each is taken off the list, so that a finished suite's captures can be let go.
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const inherited = next.suite.cases.length > 0 ? unshown.splice(0) : [];
      const record = await runSuite(next, reporter, fileKeyOf(next.suite.path), inherited);
      suites = addCounts(suites, countStatuses([record]));
      cases = addCounts(cases, record.counts);
      reporter.onSuiteEnd?.(record);
    }
  } finally {
    for (const warning of await run.resources.close()) reporter.onWarning?.(warning);
  }

  const isInterrupted = run.signal.aborted;
  const record: RunRecord = {
    ...timing(),
    status: isInterrupted ? 'FAIL' : overallStatus(cases),
    suites,
    cases,
    isInterrupted,
  };
  reporter.onRunEnd?.(record);
  return record;
}

function createRunContext({ usage }: Plan, options: RunOptions): RunContext {
  const shown = new Set<string>();
  const isNew = (warning: Diagnostic) => {
    const identity = identityOf(warning);
    if (shown.has(identity)) return false;
    shown.add(identity);
    return true;
  };
  return { ...options, usage, resources: new Resources(), isNew };
}

/** All are prepared first, since a variable that a later suite calls secret must be hidden in the earlier ones too. */
function prepareSuites(plan: Plan, run: RunContext): SuiteContext[] {
  const outside = plan.variables.map(Layer.declared);
  const suites = plan.suites.map((suite) => createSuiteContext(suite, outside, run));
  for (const suite of suites) {
    hideSecretsIn(suite.scopeWith(ignore), suite);
    hideCredentials(suite);
  }
  return suites;
}
