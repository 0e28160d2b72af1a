// Searching a huge result for credentials would cost more than the run, and no published report shows all of it.

import { markAsCut } from '../../diagnostics/printable.ts';
import { isCollection, keysOf, type Mapping, setKey, type Value } from '../../values/value.ts';

const MAX_TEXT_LENGTH = 1_100_000;
const MAX_VALUES = 100_000;
const MAX_WORD_LENGTH = 4096;

/** The start of a huge text. It ends between words, since the start of a credential could not be recognised. */
export function cutText(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH) return text;
  const earliest = MAX_TEXT_LENGTH - MAX_WORD_LENGTH;
  const end = earliest + Math.max(0, text.slice(earliest, MAX_TEXT_LENGTH).search(/[\s",&]/));
  return markAsCut(text.slice(0, end), text.length - end);
}

/** A value whose texts are cut, and whose lists end where it has become huge. */
export function cutValue(root: Value): Value {
  let room = MAX_VALUES;

  const cut = (value: Value): Value => {
    room--;
    if (typeof value === 'string') return cutText(value);
    if (!isCollection(value)) return value;
    return Array.isArray(value) ? cutList(value) : cutMapping(value);
  };

  const cutList = (list: readonly Value[]): Value[] => {
    const items: Value[] = [];
    for (const item of list) {
      if (room <= 0 && items.length > 0) return [...items, `… (${list.length - items.length} more items)`];
      items.push(cut(item));
    }
    return items;
  };

  const cutMapping = (mapping: Mapping): Mapping => {
    const copy: Mapping = {};
    for (const key of keysOf(mapping)) setKey(copy, key, cut(mapping[key] ?? null));
    return copy;
  };

  return cut(root);
}
