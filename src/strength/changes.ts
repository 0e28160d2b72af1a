import type { ChangeKind } from '../contract/strength.ts';
import { formatJson } from '../values/json/format.ts';
import { parseJson } from '../values/json/parse.ts';
import { type ExactNumber, numberFromDigits } from '../values/number.ts';
import { isNumber, type Value } from '../values/value.ts';
import type { Path } from './copy.ts';

export interface Change {
  readonly kind: ChangeKind;
  /** From the data of a part to the leaf or the list. */
  readonly path: Path;
  /** `undefined` where the key is removed. */
  readonly replacement: Value | undefined;
}

const OTHER_TEXT = 'other';
const OTHER_NUMBER = 42;
const MAX_SCRAMBLED_LENGTH = 10_000;
/** A time of day, an IPv4 address or a duration, which would not stay one if all its characters changed. */
const BOUNDED_FORM = /^(?:\d\d:\d\d[\d:.Z+-]*|\d+(?:\.\d+){3}(?:[/:]\d+)?|PT?\d[\d.YMWDTHS]*)$/;
/** A character becomes the next of its own alphabet, so that a UUID stays one. */
const ALPHABETS = ['0123456789', 'abcdef', 'ghijklmnopqrstuvwxyz', 'ABCDEF', 'GHIJKLMNOPQRSTUVWXYZ'];
const NEXT_CHARACTER = new Map(
  ALPHABETS.flatMap((letters) => [...letters].map((letter, index) => [letter, letters[index + 1] ?? letters[0]])),
);

/** The changes to a leaf or a list. An item is never removed by itself, since that is a change to its list. */
export function changesTo(value: Value, path: Path): Change[] {
  const change = (kind: ChangeKind, replacement: Value | undefined) => ({ kind, path, replacement });
  if (Array.isArray(value) && value.length > 0) {
    return [change('emptied', []), ...(value.length > 1 ? [change('shortened', value.slice(0, -1))] : [])];
  }
  const other = otherValue(value);
  return [
    ...(other === undefined ? [] : [change('value', other)]),
    change('type', otherType(value)),
    ...(typeof path.at(-1) === 'string' ? [change('removed', undefined)] : []),
  ];
}

/** A text that is one JSON value stays one, or a check that it is JSON would pass for one of the value. */
export function changesToWhole(text: string): Change[] {
  const parsed = text.length > MAX_SCRAMBLED_LENGTH ? undefined : parseJson(text);
  const other = parsed === undefined ? undefined : otherValue(parsed);
  return [
    { kind: 'value', path: [], replacement: other === undefined ? otherText(text) : formatJson(other) },
    { kind: 'emptied', path: [], replacement: '' },
  ];
}

/** Null and what is empty have no other value. */
export function otherValue(value: Value): Value | undefined {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'string') return otherText(value);
  return isNumber(value) ? otherNumber(value) : undefined;
}

/** It also reads differently, since most operators compare as text and would take "7" for 7. */
export function otherType(value: Value): Value {
  if (typeof value !== 'string') return OTHER_TEXT;
  return Number(value) === OTHER_NUMBER ? OTHER_NUMBER + 1 : OTHER_NUMBER;
}

function otherNumber(number: number | ExactNumber): Value {
  if (typeof number === 'number' && Math.abs(number) < Number.MAX_SAFE_INTEGER) return number + 1;
  return numberFromDigits(String(number).replace(/\d/, (digit) => String((Number(digit) % 9) + 1)));
}

/** Keeps the form of the text where it can, so that a check of the form alone does not pass for one of the value. */
function otherText(text: string): string {
  if (text.length > MAX_SCRAMBLED_LENGTH) return OTHER_TEXT;
  // Four hundred years later, every date is a date again.
  if (/^[0-8]\d{3}-\d\d-\d\d(?:$|[T ]\d\d:[\d:.Z+ -]*$)/.test(text)) {
    return String(Number(text.slice(0, 4)) + 400).padStart(4, '0') + text.slice(4);
  }
  // Swapping 22 and 23, or 254 and 255, stays within the bounds.
  if (BOUNDED_FORM.test(text)) return text.replace(/\d(?!\d)/, (digit) => String(Number(digit) ^ 1));
  const scrambled = text.replace(/[\p{L}\p{N}]/gu, (character) => NEXT_CHARACTER.get(character) ?? 'x');
  return scrambled === text ? OTHER_TEXT : scrambled;
}
