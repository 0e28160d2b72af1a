import { entriesOf, isMapping, type Value } from '../values/value.ts';
import type { Schema, SecretKind } from './schema.ts';

/** Whether a schema marks a password, or what may hold one, at any depth. A plugin's schema may contain itself. */
export function hasPasswordKeys(root: Schema): boolean {
  const schemas = new Set([root]);
  for (const { secret, isSeldomSet, properties = {}, items, additionalProperties } of schemas) {
    if (secret && secret !== 'privateKey' && !isSeldomSet) return true;
    for (const part of [...Object.values(properties), items, additionalProperties]) {
      if (part && typeof part === 'object') schemas.add(part);
    }
  }
  return false;
}

/** The parts of a value that its schema marks as `secret`. */
export function secretPartsOf(value: Value, schema: Schema | boolean | undefined): [Value, SecretKind][] {
  if (!schema || schema === true) return [];
  if (schema.secret) return [[value, schema.secret]];
  if (Array.isArray(value)) return value.flatMap((item) => secretPartsOf(item, schema.items));
  if (!isMapping(value)) return [];
  const { properties, additionalProperties } = schema;
  return entriesOf(value).flatMap(([key, item]) => secretPartsOf(item, properties?.[key] ?? additionalProperties));
}
