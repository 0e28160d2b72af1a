import { hasProperties } from '../../support/properties.ts';
import { toPlain } from '../plain.ts';
import { entriesOf, getKey, isMapping, type Mapping, type Value } from '../value.ts';

const WRITTEN = Symbol('as written');

/** A schema as ajv takes it, in which each mapping still knows the digits of its numbers. */
export function toPlainSchema(schema: Value): unknown {
  if (Array.isArray(schema)) return schema.map(toPlainSchema);
  if (!isMapping(schema)) return toPlain(schema);
  const entries = entriesOf(schema).map(([key, part]) => [key, toPlainSchema(part)]);
  return { ...Object.fromEntries(entries), [WRITTEN]: schema };
}

/** The value of a keyword, with its digits. */
export function keywordIn(schema: unknown, keyword: string): Value | undefined {
  if (!hasProperties(schema)) return undefined;
  return getKey((WRITTEN in schema ? schema[WRITTEN] : schema) as Mapping, keyword);
}
