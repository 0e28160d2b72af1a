import type { Dialect } from '../document/model.ts';
import type { Part } from '../document/part.ts';

export const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null', 'file'] as const;

export const NUMERIC = [
  ...['minimum', 'maximum', 'multipleOf', 'minLength', 'maxLength', 'minItems', 'maxItems'],
  ...['minProperties', 'maxProperties', 'minContains', 'maxContains'],
];

/** Keywords whose schemas apply to the value itself. */
export const IN_PLACE = {
  one: ['not', 'if', 'then', 'else'],
  list: ['allOf', 'anyOf', 'oneOf'],
  map: ['dependentSchemas'],
};

/** Keywords whose schemas apply to what the value holds. */
export const INSIDE = {
  one: ['items', 'contains', 'additionalProperties', 'propertyNames', 'unevaluatedProperties', 'unevaluatedItems'],
  list: ['prefixItems'],
  map: ['properties', 'patternProperties'],
};

/** The schemas that are written in a schema, or that its `$ref` points at. */
export function subschemasOf(schema: Part): Part[] {
  return schema.keys.flatMap((key) => {
    const is = (shape: 'one' | 'list' | 'map') => IN_PLACE[shape].includes(key) || INSIDE[shape].includes(key);
    if (key === '$ref') return schema.get(key).target();
    if (is('list') || (key === 'items' && Array.isArray(schema.get(key).value))) return schema.get(key).items();
    if (is('map')) return schema.get(key).members();
    return is('one') ? schema.get(key) : [];
  });
}

/** The schemas that a schema's `oneOf` and `anyOf` list. */
export function choicesOf(schema: Part): Part[] {
  return [...schema.get('oneOf').items(), ...schema.get('anyOf').items()];
}

/** Before 3.1, what stands beside a `$ref` does not count. */
export function isOnlyReference(schema: Part, dialect: Dialect): boolean {
  return schema.get('$ref').exists && dialect !== '3.1';
}
