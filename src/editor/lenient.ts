import type { Schema } from '../contract/schema.ts';

export type JsonSchema = Record<string, unknown>;

const SCALARS = ['string', 'number', 'boolean'];

/** Without quotes, an editor's parser reads `{{.x}}` as a mapping whose one key has no value. */
export const TEMPLATE: JsonSchema = {
  anyOf: [
    { type: 'string', pattern: String.raw`\{\{` },
    { type: 'object', minProperties: 1, maxProperties: 1, additionalProperties: { type: 'null' } },
    { type: 'null' },
  ],
};

/** A schema as Krait applies it: any value may be a template or null, and scalars are converted. */
export function lenient(schema: Schema): JsonSchema {
  const { description, $ref, type, items, properties, additionalProperties: others, enum: options, pattern } = schema;
  if ($ref) return { description, allOf: [{ $ref }] };
  if (type === undefined) return { description };

  const types = [type].flat();
  const exact: JsonSchema = {
    type: [...new Set(types.flatMap((one) => (one === 'string' ? SCALARS : one)))],
    enum: options,
    pattern,
    items: items && lenient(items),
    ...(properties
      ? closedObject(properties)
      : { additionalProperties: typeof others === 'object' ? lenient(others) : undefined }),
  };
  const asText = types.includes('string') ? [] : textFormsOf(types);
  // The template is a condition, not an alternative, so that an editor's message is about the value that was meant.
  return { description, if: { anyOf: [{ $ref: '#/definitions/template' }, ...asText] }, else: exact };
}

function textFormsOf(types: readonly string[]): JsonSchema[] {
  const forms = {
    boolean: 'true|false|True|False',
    integer: String.raw`-?\d+`,
    number: String.raw`-?[\d.]+`,
    array: String.raw`\[.*\]`,
  };
  const allowed = Object.entries(forms).flatMap(([type, form]) => (types.includes(type) ? [form] : []));
  return [{ type: 'string', pattern: `^(${allowed.join('|')})?$` }];
}

/** Offers the keys in their usual spelling, accepts them in any, and refuses all others but `x-…`. */
export function closedObject(keys: Readonly<Record<string, Schema>>, alsoKnown: readonly string[] = []): JsonSchema {
  const names = Object.entries(keys).flatMap(([name, { aliases = [] }]) => [name, ...aliases]);
  const anyCase = (name: string) =>
    name.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
  return {
    properties: propertiesOf(keys),
    patternProperties: { [`^(x-.*|<<|${[...names, ...alsoKnown].map(anyCase).join('|')})$`]: { doNotSuggest: true } },
    additionalProperties: false,
  };
}

export function propertiesOf(keys: Readonly<Record<string, Schema>>): JsonSchema {
  return Object.fromEntries(Object.entries(keys).map(([name, schema]) => [name, lenient(schema)]));
}
