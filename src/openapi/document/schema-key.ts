import type { Part } from './part.ts';

const SCHEMA_KEYS = [
  ...['$ref', 'type', 'format', 'enum', 'const', 'pattern', 'minimum', 'maximum', 'minLength', 'maxLength'],
  ...['properties', 'additionalProperties', 'items', 'allOf', 'anyOf', 'oneOf', 'not'],
];

/** The `schema` of a media type, parameter or header. One that is written without that key would check nothing. */
export function schemaOf(owner: Part): Part {
  const schema = owner.get('schema');
  // On a parameter, `required` is a flag of its own.
  const keys = Array.isArray(owner.get('required').value) ? [...SCHEMA_KEYS, 'required'] : SCHEMA_KEYS;
  const stray = schema.exists ? undefined : owner.keys.find((key) => keys.includes(key));
  if (stray) throw owner.get(stray).error(`"${stray}" has no effect here; put it under "schema"`);
  return schema;
}
