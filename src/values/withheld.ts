import type { Mapping, Value } from './value.ts';

/** Says that a field holds less than there was, so that an assertion on it may hold without having seen the rest. */
export interface Withheld {
  /** A whole sentence: `the body is binary (image/png)`. */
  readonly reason: string;
  /** The field has the first of several values. Otherwise it is a stand-in, such as empty text. */
  readonly isPartial?: boolean;
  /** The field has binary data as text, so a copy of it is wrong too. */
  readonly isGarbled?: boolean;
  /** The text starts like JSON, so its keys may well be what a path means. */
  readonly isBrokenJson?: boolean;
  /** All that the field could have held, where that is data: JSON under another content type, or all JSON records. */
  readonly readWhole?: () => Value | undefined;
}

const MARKS = Symbol('withheld fields');
type Marked = Mapping & { [MARKS]?: Map<string, Withheld> };

/** Marks fields of a result, or of a mapping inside one. The marks are no keys, so no report or template sees them. */
export function withhold(mapping: Marked, keys: readonly string[], withheld: Withheld | undefined): void {
  if (!withheld) return;
  if (!mapping[MARKS]) Object.defineProperty(mapping, MARKS, { value: new Map() });
  for (const key of keys) mapping[MARKS]?.set(key, withheld);
}

export function withheldAt(mapping: Marked, key: string): Withheld | undefined {
  return mapping[MARKS]?.get(key);
}
