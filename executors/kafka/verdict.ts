import { type Finding, InputError, type JudgedAssertion, type StepContext } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { describeTimeout } from './consume/describe.ts';
import type { ReadProgress } from './consume/index.ts';
import type { Subscription } from './consume/subscription.ts';

// Venom leaves every error to the assertions. Krait does so only when they would notice it:
// otherwise "no message came" would hold for a wrong password too.

const ON_ERROR = /^result\.err$/i;
const ON_WHOLE_LIST = /^result\.messages(?:json)?(?:\.__len__)?(?:\s|$)/i;
const ASKS_FOR_ANY = /\s(?:Should|Must)(?:NotBeNil|NotBeEmpty|Exist|(?:BeGreaterThan|NotEqual) +0)$/;

export interface Verdict {
  readonly err: string;
  /** Whether the step goes on to its assertions. */
  readonly isAccepted: boolean;
}

export const SUCCESS: Verdict = { err: '', isAccepted: true };

export function judgeError(error: unknown, context: StepContext): Verdict {
  if (error instanceof InputError || context.signal.aborted) throw error;
  return { err: messageOf(error), isAccepted: isAsserted(ON_ERROR, context) };
}

export function judgeProgress(subscription: Subscription, progress: ReadProgress, context: StepContext): Verdict {
  const count = progress.messages.length;
  if (subscription.hasWaitFor || count >= subscription.limit) return SUCCESS;
  const err = describeTimeout(subscription, progress);
  if (isAsserted(ON_ERROR, context)) return { err, isAccepted: true };

  if (isAsserted(ON_WHOLE_LIST, context)) {
    const isShort = count === 0 || Number.isFinite(subscription.limit);
    if (isShort) context.verify((assertions) => findUnnoticedTimeout(err, assertions));
    return { err, isAccepted: true };
  }
  // Suites let a consumer time out to see that nothing was sent. It is also how a step passes by accident.
  const hasOwnAssertions = context.assertedPaths().length > 0;
  if (count === 0 && hasOwnAssertions) context.warn(`${err}, and no assertion looks at result.err or at the count`);
  return { err, isAccepted: count === 0 };
}

function isAsserted(path: RegExp, context: StepContext): boolean {
  return context.assertedPaths().some((asserted) => path.test(asserted));
}

/** An assertion that there are any messages says nothing of those missing. In Venom too it fails after a timeout. */
function findUnnoticedTimeout(timeout: string, assertions: readonly JudgedAssertion[]): Finding[] {
  const onList = assertions.filter(({ text }) => ON_WHOLE_LIST.test(text));
  const isUnnoticed = onList.length > 0 && onList.every(({ text, holds }) => holds && ASKS_FOR_ANY.test(text));
  if (!isUnnoticed) return [];
  return [{ message: timeout, help: 'if fewer messages will do, use "waitFor", or assert on their number' }];
}
