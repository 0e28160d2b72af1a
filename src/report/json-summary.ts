import type { JsonCase, JsonError } from '../contract/json-report.ts';

export function errorsOf({ results }: JsonCase<unknown>): JsonError[] {
  return (results ?? []).flatMap((step) => step.errors ?? []);
}

/** What went wrong in the first run of a case that was run again. */
export function firstErrorsOf(testCase: JsonCase<unknown>): JsonError[] {
  return errorsOf(testCase.failedRuns?.[0] ?? testCase);
}

export function describeFlakiness({ failedRuns = [] }: JsonCase<unknown>): string {
  return `flaky: passed on run ${failedRuns.length + 1}`;
}

export function textOfErrors(errors: readonly JsonError[]): string {
  return errors.map(({ value }) => value).join('\n\n');
}

/** A skipped case may have no reason of its own, only skipped steps or none at all. */
export function skipReasonOf({ skipped, results }: JsonCase<unknown>): string {
  const reasons = [skipped, ...(results ?? []).map((step) => step.skipped)].flatMap((list) => list ?? []);
  return reasons.length > 0 ? [...new Set(reasons.map(({ value }) => value))].join('; ') : 'no step to run';
}
