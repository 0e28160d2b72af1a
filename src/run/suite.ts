import type { CaseRecord, Counts, StepRecord, SuiteRecord } from '../contract/reporter.ts';
import { type Diagnostic, ignore } from '../diagnostics/diagnostic.ts';
import type { TestCase } from '../suite/model.ts';
import type { Selected } from '../suite/select.ts';
import { mappingOf, type Value } from '../values/value.ts';
import { CaseRunner, type CasesSetting } from './cases.ts';
import type { Events } from './events.ts';
import { Fixture } from './fixture.ts';
import type { Stage } from './frame.ts';
import { warnOfUnknownSecrets } from './secrets.ts';
import { countStatuses, overallStatus } from './status.ts';
import { startStopwatch } from './stopwatch.ts';

export interface SuiteOrder {
  readonly selected: Selected;
  readonly stage: Stage;
  /** Outermost first. The suite has booked each. */
  readonly contexts: readonly Fixture[];
  /** Those of the run, for the first suite to fail on under `--strict`. */
  readonly inherited: readonly Diagnostic[];
}

export async function runSuite(order: SuiteOrder, setting: Pick<CasesSetting, 'events' | 'slots' | 'progress'>) {
  const { selected, stage, contexts } = order;
  const { events, progress } = setting;
  const timing = startStopwatch();
  const own = new Fixture(stage).book();
  const warnings = warningsOf(order);
  progress.suiteStarted(selected.suite.path);
  events.suiteStart(stage);
  if (!stage.run.strict) events.warnings(warnings.splice(0));

  let cases: CaseRecord[];
  try {
    const hasWork = selected.cases.some(({ isSkipped }) => !isSkipped);
    const blockers = hasWork ? await setUp([...contexts, own], events) : [];
    const runner = new CaseRunner(await compiledCasesOf(selected), { ...setting, stage, blockers, warnings });
    cases = await (selected.suite.isParallel ? runner.runApart() : runner.runInTurn());
  } finally {
    for (const fixture of [own, ...contexts.toReversed()]) await fixture.leave(events);
    progress.suiteEnded(selected.suite.path);
  }
  if (own.failedTearDown) cases.push(own.failedTearDown);
  return endSuite(stage, { cases, position: selected.position, ...timing() }, events);
}

async function compiledCasesOf({ suite, cases }: Selected): Promise<TestCase[]> {
  const wanted = new Set(cases.map(({ number }) => number));
  return (await suite.compiledCases()).filter(({ number }) => wanted.has(number));
}

/** Reports the suite, and gives the counts of its cases. */
export function endSuite(
  stage: Stage,
  record: Pick<SuiteRecord, 'cases' | 'position' | 'start' | 'seconds'>,
  events: Events,
): Counts {
  const counts = countStatuses(record.cases);
  const detail = stage.run.keepsDetail ? detailOf(stage) : undefined;
  events.suiteEnd({ ...record, status: overallStatus(counts), counts, detail }, stage);
  return counts;
}

function warningsOf({ selected: { suite }, stage, inherited }: SuiteOrder): Diagnostic[] {
  const written = [...suite.contexts, suite].flatMap(({ warnings }) => warnings);
  return [...inherited, ...written, ...warnOfUnknownSecrets(suite, stage)];
}

/** Gives the steps of the first `before` that fails. Those inside it do not run. */
async function setUp(fixtures: readonly Fixture[], events: Events): Promise<readonly StepRecord[]> {
  for (const fixture of fixtures) {
    const steps = fixture.stage.run.signal.aborted ? [] : await fixture.enter(events);
    if (steps.length > 0) return steps;
  }
  return [];
}

function detailOf({ scopeWith, variables: { captures, prepared } }: Stage): SuiteRecord['detail'] {
  const named = [prepared[0], captures].flatMap((layer) =>
    layer.names.map((name) => [name, layer.get(name) as Value] as const),
  );
  return { variables: scopeWith(ignore).snapshot(), captures: mappingOf(named) };
}
