import type { JsonCase, JsonStep } from '../../contract/json-report.ts';
import type { Status } from './view.ts';

/** How many characters of each text the page keeps, by the status of its case. */
export type Rooms = Readonly<Record<Status, number>>;

interface Allowance {
  readonly least: number;
  readonly most: number;
  /** What all such steps share, since ten thousand whole bodies would make a page that no browser opens. */
  readonly shared: number;
}

const FAILED: Allowance = { least: 2000, most: 250_000, shared: 25_000_000 };
/** What passed is there for context. */
const PASSED: Allowance = { least: 1000, most: 10_000, shared: 10_000_000 };

export function roomsFor(cases: readonly JsonCase<unknown>[]): Rooms {
  const steps = { PASS: 0, FAIL: 0, SKIP: 0 };
  for (const { status, results, failedRuns = [] } of cases) {
    steps[status] += countSteps(results ?? []);
    for (const failed of failedRuns) steps.FAIL += countSteps(failed.results ?? []);
  }
  return { PASS: shareOf(PASSED, steps.PASS), FAIL: shareOf(FAILED, steps.FAIL), SKIP: PASSED.least };
}

function countSteps(steps: readonly JsonStep<unknown>[]): number {
  return steps.reduce((count, step) => count + 1 + countSteps(step.steps ?? []), 0);
}

function shareOf({ least, most, shared }: Allowance, steps: number): number {
  return Math.max(least, Math.min(most, Math.floor(shared / steps)));
}
