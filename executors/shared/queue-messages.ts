import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { readJsonTwin } from '../../src/values/json/twin.ts';
import { countOf } from '../../src/values/text.ts';
import { entriesOf, isCollection, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import { type Withheld, withhold } from '../../src/values/withheld.ts';

// What Venom's forms of the steps that read from a queue have in common.

/** The limit is bounded because each message that does not come still takes a place in the result. */
const MAX_MESSAGE_LIMIT = 1_000_000;

export function parseMessageLimit({ messageLimit = 1 }: { messageLimit?: number }): number {
  if (messageLimit < 0 || messageLimit > MAX_MESSAGE_LIMIT) {
    throw new InputError(`messageLimit must be from 0 to ${MAX_MESSAGE_LIMIT}`, 'messageLimit');
  }
  return messageLimit;
}

/** The fields of a result, each with one item for each message. */
export type Lists = Record<string, Value[]>;

interface Padding {
  /** How many messages came. */
  readonly count: number;
  readonly limit: number;
  /** For each list, the item that stands for a message that did not come. */
  readonly blanks: Mapping;
}

/**
 * As in Venom, a subscriber that gets too few messages passes, with empty ones in their place. Suites use that to
 * bind a queue or to see that nothing was sent. It is also how a step passes by accident, hence the warning.
 * A list that an assertion takes as a whole is left as it is, so that its length is the number of messages.
 */
export function padToLimit(lists: Lists, { count, limit, blanks }: Padding, context: StepContext): Mapping {
  if (count < limit) {
    const advice = count === 0 ? '; write "messageLimit: 0" if none is expected' : '';
    context.warn(`${count} of ${limit} messages came, and the result has empty ones for the rest${advice}`);
  }
  const length = Math.max(limit, 1);
  if (count >= length) return { ...lists };

  const paths = context.assertedPaths();
  const padded = Object.keys(lists).filter((field) => !paths.some((path) => namesWholeList(path, field)));
  const pad = (field: string, items: Value[]) => [...items, ...Array(length - count).fill(blanks[field] ?? null)];
  const result = mappingOf(
    entriesOf(lists).map(([field, items]) => [field, padded.includes(field) ? pad(field, items) : items]),
  );
  if (count === 0 && limit > 0) withhold(result, padded, { reason: 'no message came, and an empty one stands for it' });
  return result;
}

function namesWholeList(path: string, field: string): boolean {
  return new RegExp(`^(?:\\$|(?:\\$\\.)?result)\\.${field}(?:\\.__len__|\\[\\*\\])?$`, 'i').test(path);
}

/** A body that is no JSON list or object reads as an empty object, as in Venom. */
export function parseJsonBody(body: string): Value {
  const { value } = readJsonTwin(body, 'the message');
  return value === null || isCollection(value) ? value : {};
}

/** Keeps an assertion on `field`, the list of the bodies as JSON, from holding unseen on a body that was not parsed. */
export function markUnparsed(result: Mapping, field: string, bodies: readonly string[], context: StepContext): void {
  const paths = context.assertedPaths();
  if (paths.some((path) => namesWholeList(path, field))) return;
  const [first] = bodies;
  if (first !== undefined && bodies.every(whyUnparsed)) {
    withhold(result, [field], whyUnparsed(first));
    return;
  }
  // A mark holds for a whole list, so among bodies that were parsed each path is looked at by itself.
  const intoItem = new RegExp(`^result\\.${field}(?:\\[(\\d+)\\]|\\.(?:${field})?(\\d+))[.[]`, 'i');
  for (const path of paths) {
    const [, inBrackets, index = inBrackets] = intoItem.exec(path) ?? [];
    const withheld = whyUnparsed(bodies[Number(index)] ?? '');
    if (withheld && !withheld.isPartial) context.warn(`${path} leads nowhere, since ${withheld.reason}`);
  }
}

function whyUnparsed(body: string): Withheld | undefined {
  const { withheld } = readJsonTwin(body, 'the message');
  // `readWhole` would give one message's data in place of the list.
  return withheld && { ...withheld, readWhole: undefined };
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
