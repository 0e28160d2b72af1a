import type { CaseRecord, StepRecord } from '../contract/reporter.ts';
import { type Diagnostic, warning } from '../diagnostics/diagnostic.ts';
import type { RangeItem, TestCase } from '../suite/model.ts';
import { messageOf } from '../support/errors.ts';
import { type CaseJob, runCase, scopeBeforeCase } from './case.ts';
import type { SuiteRuntime } from './frame.ts';
import { problemsFrom } from './problems.ts';
import { type CaseOutcome, failureOutsideSteps, leftOutByFailure, skipped } from './records/case-outcome.ts';
import type { Events } from './records/events.ts';
import type { Progress } from './records/progress.ts';
import { caseWithoutDetail } from './records/without-detail.ts';
import type { Slots } from './schedule/slots.ts';
import { Collector } from './variables/collector.ts';
import { Layer } from './variables/layer.ts';

export interface CaseRunnerParts {
  readonly runtime: SuiteRuntime;
  readonly events: Events;
  readonly slots: Slots;
  readonly progress: Progress;
  /** The steps of a `before` that failed. */
  readonly failedSetUp: readonly StepRecord[];
  /** Warnings of the run and the suite, which fail the first case under `--strict`. */
  readonly warnings: readonly Diagnostic[];
}

/** Runs the selected cases of a suite, each once or once for each item of its range. */
export class CaseRunner {
  readonly #cases: readonly TestCase[];
  readonly #setting: CaseRunnerParts;
  #hasFailed = false;

  constructor(cases: readonly TestCase[], setting: CaseRunnerParts) {
    this.#cases = cases;
    this.#setting = setting;
  }

  async runInTurn(): Promise<CaseRecord[]> {
    const { runtime, events } = this.#setting;
    const records: CaseRecord[] = [];
    for (const testCase of this.#cases) {
      for (const job of this.#jobsFor(testCase)) records.push(await this.#run(job, runtime, events));
    }
    return records;
  }

  /** Each case keeps its captures to itself, with one job too, so that overlapping cannot change a verdict. */
  async runApart(): Promise<CaseRecord[]> {
    const { runtime, events, slots } = this.#setting;
    const runs = this.#cases
      .flatMap((testCase) => this.#jobsFor(testCase))
      .map((job) => ({ job, variables: { ...runtime.variables, captures: new Layer(), results: new Layer() } }));
    const runOne = ({ job, variables }: (typeof runs)[number]) =>
      events.inLane((lane) => this.#run(job, { ...runtime, variables }, lane));

    const records: CaseRecord[] = [];
    // Which cases come after a failure is only clear if they run in turn.
    if (runtime.run.stopOnFailure) for (const one of runs) records.push(await runOne(one));
    const all = runtime.run.stopOnFailure ? records : await slots.overlap(runs, runOne);
    for (const { variables } of runs) runtime.variables.captures.absorb(variables.captures);
    return all;
  }

  async #run(job: CaseJob, runtime: SuiteRuntime, events: Events): Promise<CaseRecord> {
    const outcome = job.outcome ?? this.#outcomeWithoutRunning(job.testCase);
    const record = await (outcome ? runCase({ ...job, outcome }, runtime) : runWithRetries(job, runtime));
    this.#hasFailed ||= record.status === 'FAIL';
    this.#setting.progress.caseEnded(record);
    events.caseEnd(record, runtime);
    return runtime.run.dropsDetail ? caseWithoutDetail(record) : record;
  }

  #jobsFor(testCase: TestCase): CaseJob[] {
    const { runtime, progress } = this.#setting;
    const { range, node, steps } = testCase;
    const warnings = [...(testCase === this.#cases[0] ? this.#setting.warnings : []), ...testCase.warnings];
    if (!range || testCase.isSkipped || this.#outcomeWithoutRunning(testCase)) return [{ testCase, warnings }];

    try {
      const items = range(scopeBeforeCase({ testCase }, runtime, (diagnostic) => warnings.push(diagnostic)));
      progress.addCases(Math.max(0, items.length - 1));
      const collector = new Collector();
      const jobFor = (item: RangeItem): CaseJob => ({
        testCase,
        item,
        collector: collector.forItem(item.index),
        warnings: item.index === 0 ? warnings : [],
      });
      if (items.length > 0) return items.map(jobFor);
      warnings.push(warning('the range has no items, so this case tests nothing', node));
      return [{ testCase, warnings, outcome: skipped(['the range has no items']) }];
    } catch (error) {
      const failure = failureOutsideSteps(node, 'range', problemsFrom(error, node));
      return [{ testCase, warnings, outcome: { steps: [failure], skipReasons: [], stepsNotRun: steps.length } }];
    }
  }

  /** Reports have no place for a hook of its own, so the first case that it fails shows its steps. */
  #outcomeAfterFailedSetUp(testCase: TestCase): CaseOutcome {
    const { failedSetUp } = this.#setting;
    const problems = failedSetUp.flatMap((step) => step.problems);
    const children = testCase === this.#cases.find(({ isSkipped }) => !isSkipped) ? failedSetUp : [];
    const failure = failureOutsideSteps(testCase.node, 'before', problems);
    return { steps: [{ ...failure, hook: 'before', children }], skipReasons: [], stepsNotRun: 0 };
  }

  /** How a case ends that cannot be run any more. */
  #outcomeWithoutRunning(testCase: TestCase): CaseOutcome | undefined {
    const { runtime, failedSetUp } = this.#setting;
    const { signal, stopOnFailure } = runtime.run;
    if (failedSetUp.length > 0 && !testCase.isSkipped) return this.#outcomeAfterFailedSetUp(testCase);
    if (signal.aborted) return leftOutByFailure(messageOf(signal.reason));
    return stopOnFailure && this.#hasFailed
      ? leftOutByFailure('an earlier case failed, and --stop-on-failure is set')
      : undefined;
  }
}

/** Runs a failed case again, as often as `--retries` allows. A rerun that is skipped does not undo the failure. */
async function runWithRetries(job: CaseJob, runtime: SuiteRuntime): Promise<CaseRecord> {
  const { retries, signal } = runtime.run;
  const failedRuns: CaseRecord[] = [];
  let record = await runCase(job, runtime);
  while (record.status === 'FAIL' && failedRuns.length < retries && !signal.aborted) {
    job.collector?.forgetItem();
    const again = await runCase({ ...job, rerun: failedRuns.length + 1 }, runtime);
    if (again.status === 'SKIP') break;
    failedRuns.push(record);
    record = again;
  }
  return failedRuns.length > 0 ? { ...record, failedRuns } : record;
}
