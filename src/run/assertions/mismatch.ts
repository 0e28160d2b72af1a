import type { Mismatch } from '../../contract/operator.ts';
import type { Details } from '../../diagnostics/diagnostic.ts';
import { Bytes } from '../../values/bytes.ts';
import { formatJson } from '../../values/json/format.ts';
import { previewOf } from '../../values/preview.ts';
import { countOf } from '../../values/text.ts';
import { isCollection, type Value } from '../../values/value.ts';
import type { Evidence } from './subject.ts';

const ONE_LINE_LENGTH = 60;
const MAX_COMPARED_LENGTH = 100_000;
const LOOKS_ALIKE = 'the two differ only in invisible characters, kinds of space, or how accents are encoded';

/** Puts what an operator wanted beside what it got. Nothing is cut here, since secrets are hidden afterwards. */
export function describeMismatch(evidence: Evidence, mismatch: Mismatch): Details {
  const { value, help } = evidence;
  const { expected, wanted, note, differences } = mismatch;
  const notes = [...new Set([note, ...explainEnding(evidence)].filter((line) => line !== undefined))];
  if (value === undefined) return { expected: expected || '""', actual: showAbsent(evidence), notes, help };
  if (differences) return { differences, notes, help };
  if (wanted === undefined) return { expected, actual: show(value), notes, help };

  const isStructured = isCollection(wanted) || isCollection(value);
  const [left, right] = [wanted, value].map((side) => (isStructured ? showSorted(side) : show(side)));
  if (left !== right && appearanceOf(left) === appearanceOf(right)) notes.push(LOOKS_ALIKE);
  return { expected: left, actual: right, isComparison: true, notes, help };
}

function showAbsent({ reason }: Evidence): string {
  return reason === undefined ? '(absent)' : `(absent: ${reason})`;
}

/** For an absent value, the nearest one that exists. For any other, why it may not be what was expected. */
function explainEnding({ value, reason, reached }: Evidence): (string | undefined)[] {
  if (value !== undefined) return [reason];
  const isWorthShowing = reached && reached.value !== null && reached.value !== '' && /[.[]|^\$/.test(reached.path);
  return isWorthShowing ? [`${reached.path} is ${previewOf(reached.value)}`] : [];
}

function appearanceOf(text = ''): string {
  if (text.length > MAX_COMPARED_LENGTH) return text;
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize();
}

/** Text is shown bare, unless that would hide something: nothing at all, or spaces at its ends. */
function show(value: Value): string {
  if (value instanceof Bytes) return `(${countOf(value.buffer.length, 'byte')})`;
  if (typeof value === 'string') return value === '' || /^\s.*$|\s$/.test(value) ? `"${value}"` : value;
  const compact = formatJson(value);
  return compact.length <= ONE_LINE_LENGTH ? compact : formatJson(value, { indent: '  ' });
}

/** Both sides get one layout, so that a diff shows only what differs. */
function showSorted(value: Value): string {
  return formatJson(value, { indent: '  ', sortKeys: true });
}
