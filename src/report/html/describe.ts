import type { JsonCase, JsonReport, JsonStep } from '../../contract/json-report.ts';
import type { Value } from '../../values/value.ts';
import { errorsOf, skipReasonOf } from '../json-summary.ts';
import { type Clock, describeProblem, describeStep, titleOf } from './describe-step.ts';
import { type Rooms, roomsFor } from './room.ts';
import type { CaseDetail, CaseView, Outcome, Reason, RunView } from './view.ts';

const MAX_MESSAGE_LENGTH = 240;
const MAX_VALUE_LENGTH = 80;
const OUTCOMES = { PASS: 'passed', FAIL: 'failed', SKIP: 'skipped' } as const;

interface Entry {
  readonly testCase: JsonCase<Value>;
  readonly suite: number;
  readonly outcome: Outcome;
}

/** `details` has one item for each of `run.cases`, made when it is read so that only one need be in memory. */
export function describeForPage(report: JsonReport<Value>): { run: RunView; details: Iterable<CaseDetail> } {
  const entries = entriesOf(report);
  const clock = clockFrom(report.start);
  const run: RunView = {
    ...clock(report),
    startedAt: report.start,
    remarks: remarksOf(report),
    suites: report.test_suites.map(({ name, filepath }) => ({ name, path: filepath })),
    cases: entries.map((entry) => describeRow(entry, clock)),
    coverage: report.coverage,
    strength: report.strength,
  };
  const cases = entries.map(({ testCase }) => testCase);
  return { run, details: describeDetails(cases, clock, roomsFor(cases)) };
}

function entriesOf(report: JsonReport<Value>): Entry[] {
  return report.test_suites.flatMap(({ testcases, hooks = [] }, suite): Entry[] => [
    ...testcases.map((testCase) => ({ testCase, suite, outcome: outcomeOf(testCase) })),
    ...hooks.map((testCase) => ({ testCase, suite, outcome: 'hook' as const })),
  ]);
}

function outcomeOf({ status, flaky }: JsonCase<Value>): Outcome {
  return flaky ? 'flaky' : OUTCOMES[status];
}

function clockFrom(startedAt: string): Clock {
  const origin = Date.parse(startedAt);
  return ({ status, start, duration }) => ({
    status,
    start: Date.parse(start) - origin,
    duration: Math.round(Number(duration) * 10_000) / 10,
  });
}

function remarksOf({ interrupted, seed, shard }: JsonReport<Value>): string[] {
  const remarks = [
    interrupted && 'interrupted',
    shard && `shard ${shard.index}/${shard.total}`,
    seed !== undefined && `seed ${seed}`,
  ];
  return remarks.filter((remark) => typeof remark === 'string');
}

function describeRow({ testCase, suite, outcome }: Entry, clock: Clock): CaseView {
  const { number, line, tags = [], warnings = [], notes = [] } = testCase;
  const { status, start, duration } = clock(testCase);
  return {
    status,
    start,
    duration,
    suite,
    title: titleOf(testCase) || `(case ${number})`,
    outcome,
    line,
    tags,
    reason: reasonOf(testCase),
    warnings: warnings.length,
    notes: notes.length,
    unchecked: countUnchecked(testCase.results ?? []) || undefined,
    failedRuns: testCase.failedRuns?.map(clock),
  };
}

function countUnchecked(steps: readonly JsonStep<Value>[]): number {
  const count = ({ strength, steps: inner = [] }: JsonStep<Value>) =>
    (strength?.unchecked.length ?? 0) + countUnchecked(inner);
  return steps.reduce((total, step) => total + count(step), 0);
}

function reasonOf(testCase: JsonCase<Value>): Reason | undefined {
  const { status, failedRuns = [], warnings = [] } = testCase;
  if (status === 'SKIP') return { message: oneLine(skipReasonOf(testCase), MAX_MESSAGE_LENGTH) };
  const failedRun = status === 'FAIL' ? testCase : failedRuns[0];
  if (failedRun) return firstErrorOf(failedRun);
  return warnings[0] && { message: oneLine(warnings[0].message, MAX_MESSAGE_LENGTH) };
}

function firstErrorOf(testCase: JsonCase<Value>): Reason | undefined {
  const step = testCase.results?.find(({ errors }) => errors?.length);
  const error = step?.errors?.[0];
  if (!step || !error) return undefined;
  return {
    message: oneLine(error.message, MAX_MESSAGE_LENGTH),
    step: titleOf(step),
    expected: error.expected && oneLine(error.expected, MAX_VALUE_LENGTH),
    actual: error.actual && oneLine(error.actual, MAX_VALUE_LENGTH),
    others: errorsOf(testCase).length - 1,
  };
}

function oneLine(text: string, maxLength: number): string {
  return text.slice(0, maxLength).replace(/\s*\n\s*/g, ' ') + (text.length > maxLength ? '…' : '');
}

function* describeDetails(cases: readonly JsonCase<Value>[], clock: Clock, rooms: Rooms): Generator<CaseDetail> {
  const describeSteps = ({ results, status }: JsonCase<Value>) =>
    (results ?? []).map((step) => describeStep(step, clock, rooms[status]));
  for (const testCase of cases) {
    const { status, warnings = [], notes = [], failedRuns = [] } = testCase;
    yield {
      steps: describeSteps(testCase),
      warnings: warnings.map((warning) => describeProblem(warning, rooms[status])),
      notes: notes.map((note) => describeProblem(note, rooms[status])),
      failedRuns: failedRuns.map((failed) => ({ ...clock(failed), steps: describeSteps(failed) })),
    };
  }
}
