import { entriesOf, getKey, isCollection, keysOf, type Mapping, mappingOf, type Value } from '../value.ts';
import { parseJson } from './parse.ts';

const EMBEDS_JSON = Symbol('embeds JSON');

/** Lets paths go on into those values of a mapping that are JSON text. Where a path ends, they stay text. */
export function embeddingJson(mapping: Mapping): Mapping {
  return Object.defineProperty(mapping, EMBEDS_JSON, { value: true });
}

/** The value of a key as a path sees it that goes on beyond that key. */
export function enterKey(mapping: Mapping, key: string): Value | undefined {
  const value = getKey(mapping, key);
  if (typeof value !== 'string' || !(EMBEDS_JSON in mapping)) return value;
  const parsed = parseJson(value);
  return isCollection(parsed) ? parsed : value;
}

export function withEmbeddedJsonParsed(value: Value): Value {
  if (Array.isArray(value)) return value.map(withEmbeddedJsonParsed);
  if (!isCollection(value)) return value;
  if (EMBEDS_JSON in value) return mappingOf(keysOf(value).map((key) => [key, enterKey(value, key) ?? null]));
  return mappingOf(entriesOf(value).map(([key, item]) => [key, withEmbeddedJsonParsed(item)]));
}
