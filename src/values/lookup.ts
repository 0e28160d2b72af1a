import { describeKind, isMapping, type Value } from './value.ts';

/**
 * How following a path ended. The runner judges from this whether an assertion has examined anything.
 * - `value`: at a value.
 * - `last-missing`: at a last key or item that its container lacks, or at a filter over real data without a match.
 * - `key-missing`: at a key on the way that is absent or null, or in an empty text.
 * - `item-missing`: at a list item on the way that is not there.
 * - `impossible`: where nothing can be, such as at a key of a text or of a list.
 * - `withheld`: at a stand-in for something that was not read.
 * - `first-of-several`: at a value that came with others, such as the first of a repeated header.
 * - `inside-first`: at a value inside such a first one, such as a field of the first line of NDJSON.
 */
export type Ending =
  | 'value'
  | 'last-missing'
  | 'key-missing'
  | 'item-missing'
  | 'impossible'
  | 'withheld'
  | 'first-of-several'
  | 'inside-first';

export interface Lookup {
  /** `undefined` when the path leads nowhere. A path that may match many values always gives their list. */
  readonly value: Value | undefined;
  readonly ending: Ending;
  readonly isMatchList?: boolean;
  /** The value is binary data that was read as text. */
  readonly isGarbled?: boolean;
  /** Why it ended as it did, unless it ended at a value: `result.rows has no item 0`. */
  readonly reason?: string;
  /** The last value on the way that exists. */
  readonly reached?: Reached;
  /** The path that was probably meant. */
  readonly nearMiss?: string;
}

export interface Reached {
  /** The start of the path, as it was written. */
  readonly path: string;
  readonly value: Value;
}

/** How a path ends that cannot go on from `reached` to `next`, a key or an index. Every path syntax asks here. */
export function deadEnd(reached: Reached, next: string | number, isLast: boolean): Lookup {
  const { path, value } = reached;
  const end = (ending: Ending, reason: string): Lookup => ({ value: undefined, ending, reason, reached });
  const isIndex = typeof next === 'number';
  if (value === null) return end('key-missing', `${path} is null`);
  if (value === '') return end('key-missing', `${path} is empty`);
  if (Array.isArray(value) && isIndex) {
    const reason = value.length === 0 ? `${path} is an empty list` : `${path} has no item ${next}`;
    return end(isLast ? 'last-missing' : 'item-missing', reason);
  }
  if (isMapping(value) && !isIndex) return end(isLast ? 'last-missing' : 'key-missing', `${path} has no key "${next}"`);
  return end('impossible', `${path} is ${describeKind(value)}, which has no ${isIndex ? 'items' : 'keys'}`);
}

export const CAPTURE_FIRST = 'to capture the match itself, add "first: true" to the capture';

const capturedMatches = new WeakMap<Value[], Lookup>();

/** Lets a later step tell a captured list of matches from a list in the data, and learn how its path ended. */
export function rememberMatches(matches: Value[], lookup: Lookup): void {
  const { ending, reason, nearMiss } = lookup;
  capturedMatches.set(matches, { value: matches, ending, reason, nearMiss });
}

/** Gives `undefined` for any value but a captured list of matches. */
export function lookupOfMatches(value: Value | undefined): Lookup | undefined {
  return Array.isArray(value) ? capturedMatches.get(value) : undefined;
}
