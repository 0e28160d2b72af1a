import { Bytes } from '../../values/bytes.ts';
import { formatJson } from '../../values/json/format.ts';
import { isMapping, keysOf, type Value } from '../../values/value.ts';

// Texts for the page, at a cost that depends on the room for them and not on the size of the value.

const CUT_MARK = /… \((\d+) more characters\)$/;
const MAX_MARK_LENGTH = 40;

/** A text that the JSON report has cut already keeps a true count of what is missing. */
export function cutText(text: string, room: number): string {
  if (text.length <= room) return text;
  const [mark = '', cutEarlier = 0] = CUT_MARK.exec(text.slice(-MAX_MARK_LENGTH)) ?? [];
  const cutNow = text.length - mark.length - room;
  return cutNow > 0 ? `${text.slice(0, room)}… (${cutNow + Number(cutEarlier)} more characters)` : text;
}

/** A text as it is, and any other value as JSON. */
export function cutValue(value: Value, room: number): string {
  if (typeof value === 'string') return cutText(value, room);
  let json = '';
  for (const piece of jsonPieces(value, room)) {
    json += piece;
    if (json.length > room) return `${json.slice(0, room)}… (the rest is left out)`;
  }
  return json;
}

function* jsonPieces(value: Value, room: number): Generator<string> {
  if (Array.isArray(value)) {
    yield '[';
    for (const [index, item] of value.entries()) {
      if (index > 0) yield ',';
      yield* jsonPieces(item, room);
    }
    yield ']';
  } else if (isMapping(value)) {
    yield '{';
    for (const [index, key] of keysOf(value).entries()) {
      yield `${index > 0 ? ',' : ''}${formatJson(key)}:`;
      yield* jsonPieces(value[key] ?? null, room);
    }
    yield '}';
  } else {
    yield formatJson(startOf(value, room));
  }
}

function startOf(scalar: Value, room: number): Value {
  const maxBytesInCharacter = 4;
  if (scalar instanceof Bytes) return new Bytes(scalar.buffer.subarray(0, room * maxBytesInCharacter));
  return typeof scalar === 'string' ? scalar.slice(0, room) : scalar;
}
