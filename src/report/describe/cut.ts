import { shorten } from '../../diagnostics/printable.ts';
import { isCollection, isMapping, keysOf, type Mapping, mapFields, setKey, type Value } from '../../values/value.ts';

const MAX_LENGTH = 250_000;
/** What quotes, commas and a number take in JSON, roughly. */
const LENGTH_OF_AN_ITEM = 4;

export function cutText(text: string): string {
  return shorten(text, MAX_LENGTH);
}

/** Cuts each text in a value by itself. */
export function cutTexts(value: Value): Value {
  if (fits(value)) return value;
  if (Array.isArray(value)) return value.map(cutTexts);
  if (isMapping(value)) return mapFields(value, cutTexts);
  return typeof value === 'string' ? cutText(value) : value;
}

/** Keeps the start of each field of a result, so that a large body does not crowd out the headers. */
export function cutResult(root: Mapping): Mapping {
  if (fits(root)) return root;
  return mapFields(root, (result) => (isMapping(result) ? mapFields(result, cutValue) : cutValue(result)));
}

/** Keeps the start of a value. A last item, or the key `…`, counts what a list or a mapping has lost. */
export function cutValue(whole: Value): Value {
  let room = MAX_LENGTH;
  const keep = (value: Value): Value => {
    const kept = typeof value === 'string' ? shorten(value, Math.max(0, room)) : value;
    room -= ownLength(value);
    if (Array.isArray(value)) return keepItems(value);
    return isMapping(value) ? keepFields(value) : kept;
  };
  const keepItems = (list: readonly Value[]) => {
    const kept: Value[] = [];
    while (kept.length < list.length && room > 0) kept.push(keep(list[kept.length] ?? null));
    return kept.length < list.length ? [...kept, `… (${list.length - kept.length} more items)`] : kept;
  };
  const keepFields = (mapping: Mapping) => {
    const kept: Mapping = {};
    const keys = keysOf(mapping);
    for (const [index, key] of keys.entries()) {
      if (room <= 0) {
        setKey(kept, '…', `(${keys.length - index} more keys)`);
        break;
      }
      room -= key.length;
      setKey(kept, key, keep(mapping[key] ?? null));
    }
    return kept;
  };
  return fits(whole) ? whole : keep(whole);
}

/** Whether a value is small enough for any report to show it whole. */
export function fits(value: Value): boolean {
  return roomAfter(value, MAX_LENGTH) >= 0;
}

/** Stops counting once there is no room left. */
function roomAfter(value: Value, roomBefore: number): number {
  let room = roomBefore - ownLength(value);
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && room >= 0; index++) room = roomAfter(value[index] ?? null, room);
  } else if (isCollection(value)) {
    for (const key in value) {
      if (room < 0) break;
      room = roomAfter(value[key] ?? null, room - key.length);
    }
  }
  return room;
}

function ownLength(value: Value): number {
  return LENGTH_OF_AN_ITEM + (typeof value === 'string' ? value.length : 0);
}
