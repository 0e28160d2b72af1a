import type { CaseRecord, StepRecord, SuiteRecord } from '../contract/reporter.ts';
import type { Counts } from '../contract/status.ts';
import { countStatuses, overallStatus } from '../contract/status.ts';
import { type Diagnostic, ignore } from '../diagnostics/diagnostic.ts';
import type { TestCase } from '../suite/model.ts';
import type { Selected } from '../suite/select/select.ts';
import { mappingOf, type Value } from '../values/value.ts';
import { CaseRunner, type CaseRunnerParts } from './cases.ts';
import type { SuiteRuntime } from './frame.ts';
import type { Events } from './records/events.ts';
import { startStopwatch } from './records/stopwatch.ts';
import { warnOfUnknownSecrets } from './secrets.ts';
import { type HookCaller, SharedSetUp } from './set-up.ts';

export interface SuiteJob {
  readonly selected: Selected;
  readonly runtime: SuiteRuntime;
  /** The set-ups of the suite's contexts, outermost first. The suite has retained each. */
  readonly contexts: readonly SharedSetUp[];
  /** Warnings of the run, which fail the first suite under `--strict`. */
  readonly inherited: readonly Diagnostic[];
}

export async function runSuite(job: SuiteJob, setting: Pick<CaseRunnerParts, 'events' | 'slots' | 'progress'>) {
  const { selected, runtime, contexts } = job;
  const { events, progress } = setting;
  const timing = startStopwatch();
  const own = new SharedSetUp(runtime).retain();
  const warnings = warningsOf(job);
  progress.suiteStarted(selected.suite.path);
  events.suiteStart(runtime);
  if (!runtime.run.strict) events.warnings(warnings.splice(0));

  const caller: HookCaller = { events, passedHooks: [] };
  let cases: CaseRecord[];
  try {
    const hasWork = selected.cases.some(({ isSkipped }) => !isSkipped);
    const failedSetUp = hasWork ? await runSetUps([...contexts, own], caller) : [];
    const runner = new CaseRunner(await compiledCasesOf(selected), { ...setting, runtime, failedSetUp, warnings });
    cases = await (selected.suite.isParallel ? runner.runApart() : runner.runInTurn());
  } finally {
    for (const setUp of [own, ...contexts.toReversed()]) await setUp.leave(caller);
    progress.suiteEnded(selected.suite.path);
  }
  if (own.failedTearDown) cases.push(own.failedTearDown);
  return endSuite(runtime, { cases, hooks: caller.passedHooks, position: selected.position, ...timing() }, events);
}

async function compiledCasesOf({ suite, cases }: Selected): Promise<TestCase[]> {
  const wanted = new Set(cases.map(({ number }) => number));
  return (await suite.compiledCases()).filter(({ number }) => wanted.has(number));
}

/** Reports the suite, and gives the counts of its cases. */
export function endSuite(
  runtime: SuiteRuntime,
  record: Pick<SuiteRecord, 'cases' | 'hooks' | 'position' | 'start' | 'seconds'>,
  events: Events,
): Counts {
  const counts = countStatuses(record.cases);
  const detail = runtime.run.keepsDetail ? detailOf(runtime) : undefined;
  events.suiteEnd({ ...record, status: overallStatus(counts), counts, detail }, runtime);
  return counts;
}

function warningsOf({ selected: { suite }, runtime, inherited }: SuiteJob): Diagnostic[] {
  const written = [...suite.contexts, suite].flatMap(({ warnings }) => warnings);
  return [...inherited, ...written, ...warnOfUnknownSecrets(suite, runtime)];
}

/** Runs each `before`, outermost first, and stops at the first that fails. Gives the steps of that one. */
async function runSetUps(setUps: readonly SharedSetUp[], caller: HookCaller): Promise<readonly StepRecord[]> {
  for (const setUp of setUps) {
    const steps = setUp.runtime.run.signal.aborted ? [] : await setUp.enter(caller);
    if (steps.length > 0) return steps;
  }
  return [];
}

function detailOf({ run, scopeWith, variables: { captures, prepared } }: SuiteRuntime): SuiteRecord['detail'] {
  const named = [prepared[0], captures].flatMap((layer) =>
    layer.names.map((name) => [name, layer.get(name) as Value] as const),
  );
  return { variables: scopeWith(ignore).deferSnapshot(run.seed), captures: mappingOf(named) };
}
