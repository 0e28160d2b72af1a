import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { runWithCaseMocks } from '../../../src/mock/origins/app-scope.ts';
import { describeStopped, stopUnmockedCalls } from '../../../src/mock/origins/only-mocks.ts';

/** The failure of each step of a case. An app may make its call only once, and a retry must not pass for that. */
const FAILURES = { scope: 'case', open: () => new Map<string, InputError>(), close() {} } as const;

/**
 * Runs a piece of an app, and throws if it made a call without a mock, whatever the app did about the refusal.
 * `step` is the same in each attempt of a step.
 */
export async function runWithOnlyMocks<Result>(
  step: string,
  context: StepContext,
  work: () => Promise<Result>,
): Promise<Result> {
  const failures = await context.resource('http:only-mocks', FAILURES);
  const stopped = await stopUnmockedCalls(context);
  const [outcome] = await Promise.allSettled([runWithCaseMocks(context, work, stopped)]);
  // A call that the app began without awaiting it takes a moment to reach the interceptor.
  await nextTurn();
  if (stopped.length > 0) failures.set(step, new InputError(describeStopped(stopped.splice(0)), 'only_mocks'));
  if (failures.has(step)) throw failures.get(step);
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
