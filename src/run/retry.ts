import { setTimeout as sleep } from 'node:timers/promises';
import type { Action } from '../suite/model.ts';
import { countOf } from '../values/text.ts';
import { unmetConditions } from './assertions/judge.ts';
import { attemptStep } from './attempt.ts';
import type { StepCall } from './frame.ts';
import type { Attempt, Attempts } from './records/attempt.ts';

/** Tries a step until it passes or its retries run out. `onRetry` lets the caller forget the failed attempt. */
export async function attemptUntilDone(
  action: Action,
  call: StepCall,
  onRetry: (failed: Attempt) => void,
): Promise<Attempts> {
  const { step, scope, frame } = call;
  const retries = step.retries(scope);
  for (let count = 1; ; count++) {
    const last = await attemptStep(action, call);
    if (last.problems.length === 0 || frame.signal.aborted) return { last, count };
    if (count > retries) return { last, count, note: retries > 0 ? `failed after ${count} attempts` : undefined };

    // A step that could not run has no result to hold the conditions against, and is always retried.
    const unmet =
      last.outcome.problems.length > 0 ? [] : await unmetConditions(step.retryConditions(scope), last.context);
    if (unmet.length > 0) {
      return { last, count, note: `retry_if: ${unmet.join('; ')}, so it stops after ${countOf(count, 'attempt')}` };
    }
    await sleep(step.delayMs(scope), undefined, { signal: frame.signal }).catch(() => {});
    if (frame.signal.aborted) return { last, count };
    onRetry(last);
  }
}
