import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { countOf } from '../../src/values/text.ts';
import { isCollection, type Value } from '../../src/values/value.ts';

// What the steps that read from a queue have in common.

/** The limit is bounded because each message that does not come still takes a place in the result. */
const MAX_MESSAGE_LIMIT = 1_000_000;

export function parseMessageLimit({ messageLimit = 1 }: { messageLimit?: number }): number {
  if (messageLimit < 0 || messageLimit > MAX_MESSAGE_LIMIT) {
    throw new InputError(`messageLimit must be from 0 to ${MAX_MESSAGE_LIMIT}`, 'messageLimit');
  }
  return messageLimit;
}

/**
 * As in Venom, a subscriber that gets too few messages passes, with empty ones in their place. Suites use that to
 * bind a queue or to see that nothing was sent. It is also how a step passes by accident, hence the warning.
 */
export function padToLimit<Item>(items: readonly Item[], limit: number, { warn }: StepContext): (Item | undefined)[] {
  if (items.length < limit) {
    const advice = items.length === 0 ? '; write "messageLimit: 0" if none is expected' : '';
    warn(`${items.length} of ${limit} messages came, and the result has empty ones for the rest${advice}`);
  }
  return Array.from({ length: Math.max(limit, 1) }, (_, index) => items[index]);
}

/** A body that is no JSON list or object reads as an empty object, as in Venom. */
export function parseJsonBody(body: string): Value {
  const parsed = parseLeadingJson(body);
  return parsed === null || isCollection(parsed) ? parsed : {};
}

/** How many messages the earlier attempts of a step have read. All attempts get the same input object. */
const readEarlier = new WeakMap<object, number>();

/** Reading uses messages up, so a step that fails on them may pass its next attempt on nothing. Each attempt calls this. */
export function warnIfUsedUp(input: object, count: number, { warn }: StepContext): void {
  const earlier = readEarlier.get(input) ?? 0;
  readEarlier.set(input, earlier + count);
  if (earlier === 0 || count > 0) return;
  warn(
    `this attempt read nothing, since earlier attempts of the step failed and used up ${countOf(earlier, 'message')}`,
  );
}
