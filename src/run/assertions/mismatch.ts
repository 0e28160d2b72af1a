import type { Mismatch, Subject } from '../../contract/operator.ts';
import type { Details } from '../../diagnostics/diagnostic.ts';
import { Bytes } from '../../values/bytes.ts';
import { formatJson } from '../../values/json/format.ts';
import { countOf } from '../../values/text.ts';
import { isCollection, type Value } from '../../values/value.ts';

const ONE_LINE_LENGTH = 60;
const MAX_COMPARED_LENGTH = 100_000;
const LOOKS_ALIKE = 'the two differ only in invisible characters, kinds of space, or how accents are encoded';

/** Puts what an operator wanted beside what it got. Nothing is cut here, since secrets are hidden afterwards. */
export function describeMismatch({ value }: Subject, mismatch: Mismatch): Details {
  const { expected, wanted, note, differences } = mismatch;
  if (differences) return { differences };
  const notes = note === undefined ? [] : [note];
  if (wanted === undefined || value === undefined) return { expected, actual: show(value), notes };

  const isStructured = isCollection(wanted) || isCollection(value);
  const [left, right] = [wanted, value].map((side) => (isStructured ? showSorted(side) : show(side)));
  if (left !== right && appearanceOf(left) === appearanceOf(right)) notes.push(LOOKS_ALIKE);
  return { expected: left, actual: right, isComparison: true, notes };
}

function appearanceOf(text = ''): string {
  if (text.length > MAX_COMPARED_LENGTH) return text;
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize();
}

/** Text is shown bare, unless that would hide something: nothing at all, or spaces at its ends. */
function show(value: Value | undefined): string {
  if (value === undefined) return '(absent)';
  if (value instanceof Bytes) return `(${countOf(value.buffer.length, 'byte')})`;
  if (typeof value === 'string') return value === '' || /^\s.*$|\s$/.test(value) ? `"${value}"` : value;
  const compact = formatJson(value);
  return compact.length <= ONE_LINE_LENGTH ? compact : formatJson(value, { indent: '  ' });
}

/** Both sides get one layout, so that a diff shows only what differs. */
function showSorted(value: Value): string {
  return formatJson(value, { indent: '  ', sortKeys: true });
}
