import { entriesOf, getKey, isCollection, keysOf, type Mapping, mappingOf, type Value } from '../value.ts';
import { parseJson } from './parse.ts';

/** Gives what a cell's text stands for, such as the list for PostgreSQL's `{1,2}`. */
export type CellReader = (text: string) => Value | undefined;

const EMBEDS_JSON = Symbol('embeds JSON');
const READERS = Symbol('cell readers');
type Row = Mapping & { [READERS]?: ReadonlyMap<string, CellReader> };

/** Lets paths go on into those values of a mapping that are JSON text. Where a path ends, they stay text. */
export function embeddingJson(mapping: Mapping): Mapping {
  return Object.defineProperty(mapping, EMBEDS_JSON, { value: true });
}

/** Makes a row offer a reading beside the text of each cell: that of its column's reader, or else its JSON. */
export function offeringReadings(row: Mapping, readers: ReadonlyMap<string, CellReader>): Mapping {
  return Object.defineProperty(embeddingJson(row), READERS, { value: readers });
}

/** What the text of a cell stands for, if the mapping is a row and the text is more than text. */
export function readingAt(row: Row, key: string): Value | undefined {
  const text = getKey(row, key);
  if (typeof text !== 'string' || !row[READERS]) return undefined;
  return (row[READERS].get(key) ?? parseCollection)(text);
}

/** The value of a key as a path sees it that goes on beyond that key. */
export function enterKey(mapping: Row, key: string): Value | undefined {
  return (mapping[READERS]?.has(key) ? readingAt(mapping, key) : undefined) ?? enterJson(mapping, key);
}

export function withEmbeddedJsonParsed(value: Value): Value {
  return withCellsReplaced(value, enterJson);
}

/** A copy in which each cell that has a reading is that reading. */
export function withCellsRead(value: Value): Value {
  return withCellsReplaced(value, (row: Row, key) => {
    const reading = enterKey(row, key);
    if (Array.isArray(reading) && row[READERS]?.has(key)) textsOfLists.set(reading, getKey(row, key));
    return reading;
  });
}

const textsOfLists = new WeakMap<Value[], Value | undefined>();

/** Beside a text, the list that was read from a cell such as `{1,2}` is that cell's text again. */
export function asComparedWith(other: Value | undefined, value: Value | undefined): Value | undefined {
  return typeof other === 'string' && Array.isArray(value) ? (textsOfLists.get(value) ?? value) : value;
}

function withCellsReplaced(value: Value, replace: typeof enterKey): Value {
  if (Array.isArray(value)) return value.map((item) => withCellsReplaced(item, replace));
  if (!isCollection(value)) return value;
  if (EMBEDS_JSON in value) return mappingOf(keysOf(value).map((key) => [key, replace(value, key) ?? null]));
  const copy = mappingOf(entriesOf(value).map(([key, item]) => [key, withCellsReplaced(item, replace)]));
  return Object.defineProperties(copy, hiddenFieldsOf(value));
}

/** The fields that only a path finds, such as a query's `affected`. */
function hiddenFieldsOf(mapping: Mapping): PropertyDescriptorMap {
  const fields = Object.entries(Object.getOwnPropertyDescriptors(mapping));
  const hidden = fields.filter(([, { enumerable }]) => !enumerable);
  // A getter may need the mapping that it belongs to.
  return Object.fromEntries(hidden.map(([key]) => [key, { get: () => mapping[key] }]));
}

function enterJson(mapping: Mapping, key: string): Value | undefined {
  const value = getKey(mapping, key);
  if (typeof value !== 'string' || !(EMBEDS_JSON in mapping)) return value;
  return parseCollection(value) ?? value;
}

function parseCollection(text: string): Value | undefined {
  const parsed = parseJson(text);
  return isCollection(parsed) ? parsed : undefined;
}

const HAS_READERS = Symbol('has cell readers');

/** Marks a result whose rows have readers, so that no other result needs searching for them. */
export function markAsHavingReaders(result: Mapping): Mapping {
  return Object.defineProperty(result, HAS_READERS, { value: true });
}

export function hasReaders(result: Value | undefined): result is Mapping {
  return isCollection(result) && HAS_READERS in result;
}
