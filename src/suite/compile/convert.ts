import type { Schema } from '../../contract/schema.ts';
import { parseJson } from '../../values/json/parse.ts';
import { isNumber, type Value } from '../../values/value.ts';
import type { ScalarNode } from '../node.ts';

const TYPE_NAMES = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  null: 'null',
};

type SchemaType = keyof typeof TYPE_NAMES;

export function typesOf({ type }: Schema): readonly SchemaType[] {
  return typeof type === 'string' ? [type] : (type ?? []);
}

export function describeTypes(schema: Schema): string {
  return typesOf(schema)
    .map((type) => TYPE_NAMES[type])
    .join(' or ');
}

/** A scalar as one of the schema's types, where nothing is lost: `"3"` can be 3, and `01000` can be text. */
export function convertScalar(node: ScalarNode, schema: Schema): Value | undefined {
  const types = typesOf(schema);
  const { value, text } = node;
  if (typeof value !== 'string' && fits(value, types)) return value;
  if (types.includes('string')) return value === null ? '' : text;
  if (typeof value !== 'string') return undefined;

  const parsed = parseJson(/^(?:true|false)$/i.test(value) ? value.toLowerCase() : value);
  return parsed !== undefined && fits(parsed, types) ? parsed : undefined;
}

function fits(value: Value, types: readonly SchemaType[]): boolean {
  if (value === null) return types.includes('null');
  if (typeof value === 'boolean') return types.includes('boolean');
  if (isNumber(value)) return types.includes('number') || (types.includes('integer') && Number.isInteger(value));
  return typeof value === 'object' && types.includes(Array.isArray(value) ? 'array' : 'object');
}
