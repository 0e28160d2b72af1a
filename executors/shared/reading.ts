import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { isCollection, type Value } from '../../src/values/value.ts';

// What the steps that read from a queue have in common.

/** Each message that does not come still takes a place in the result. */
const MOST_MESSAGES = 1_000_000;

export function messageLimitOf({ messageLimit = 1 }: { messageLimit?: number }): number {
  if (messageLimit < 0 || messageLimit > MOST_MESSAGES) {
    throw new InputError(`messageLimit must be from 0 to ${MOST_MESSAGES}`, 'messageLimit');
  }
  return messageLimit;
}

/**
 * As in Venom, a subscriber that gets too few messages passes, with empty ones in their place. Suites use that to
 * bind a queue or to see that nothing was sent. It is also how one passes by accident, hence the warning.
 */
export function padded<Item>(items: readonly Item[], limit: number, { warn }: StepContext): (Item | undefined)[] {
  if (items.length < limit) {
    const advice = items.length === 0 ? '; write "messageLimit: 0" if none is expected' : '';
    warn(`${items.length} of ${limit} messages came, and the result has empty ones for the rest${advice}`);
  }
  return Array.from({ length: Math.max(limit, 1) }, (_, index) => items[index]);
}

/** A body that is no JSON list or object reads as an empty object, as in Venom. */
export function jsonTwinOf(body: string): Value {
  const parsed = parseLeadingJson(body);
  return parsed === null || isCollection(parsed) ? parsed : {};
}
