// Searching a huge result for credentials would cost more than the run, and no published report shows all of it.

import { markAsCut } from '../../diagnostics/printable.ts';
import { isMapping, mapFields, type Value } from '../../values/value.ts';
import { fits } from '../describe/cut.ts';

const MAX_TEXT_LENGTH = 1_100_000;
const MAX_VALUES = 100_000;
const MAX_WORD_LENGTH = 4096;

/** The start of a huge text. It ends between words, since the start of a credential could not be recognised. */
export function trimHugeText(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH) return text;
  const earliest = MAX_TEXT_LENGTH - MAX_WORD_LENGTH;
  const end = earliest + Math.max(0, text.slice(earliest, MAX_TEXT_LENGTH).search(/[\s",&]/));
  return markAsCut(text.slice(0, end), text.length - end);
}

/** Cuts each field of a mapping by itself, so that a huge body does not crowd out the headers. */
export function trimHugeValue(value: Value): Value {
  if (fits(value)) return value;
  const trimField = (field: Value) => trim(field, { values: MAX_VALUES });
  return isMapping(value) ? mapFields(value, trimField) : trimField(value);
}

function trim(value: Value, room: { values: number }): Value {
  room.values--;
  if (typeof value === 'string') return trimHugeText(value);
  if (isMapping(value)) return mapFields(value, (field) => trim(field, room));
  if (!Array.isArray(value)) return value;
  const items: Value[] = [];
  while (items.length < value.length && room.values > 0) items.push(trim(value[items.length] ?? null, room));
  // The list keeps its length, with holes, so that a report can count the items that it leaves out.
  items.length = value.length;
  return items;
}
