import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { runWithCaseMocks } from '../../../src/mock/origins/app-scope.ts';
import { describeStopped, stopUnmockedCalls } from '../../../src/mock/origins/only-mocks.ts';

/** Runs a piece of an app, and throws if it made a call without a mock, whatever the app did about the refusal. */
export async function runWithOnlyMocks<Result>(context: StepContext, work: () => Promise<Result>): Promise<Result> {
  const stopped = await stopUnmockedCalls(context);
  const [outcome] = await Promise.allSettled([runWithCaseMocks(context, work, stopped)]);
  // A call that the app began without awaiting it takes a moment to reach the interceptor.
  await nextTurn();
  if (stopped.length > 0) throw new InputError(describeStopped(stopped.splice(0)), 'only_mocks');
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
