import { toCheckable } from '../../values/json-schema/numbers.ts';
import { isMapping, isNumber } from '../../values/value.ts';
import type { Dialect } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import type { Discriminator } from './discriminator.ts';
import { choicesOf, IN_PLACE, INSIDE, isOnlyReference, NUMERIC } from './keywords.ts';
import { Shape, withoutNull } from './shape.ts';
import { Union } from './union.ts';

export type Direction = 'request' | 'response';

export type JsonSchema = Record<string, unknown>;

/**
 * A keyword whose value is a function that gives the schema behind a `$ref`. That schema is compiled when data first
 * reaches it.
 */
export const DEFERRED = 'kraitDeferred';

/** A keyword whose value is the `Union` of a schema's choices. */
export const UNION = 'kraitUnion';

/** For each direction, the flag that forbids a property in it. */
export const ONE_WAY = { request: 'readOnly', response: 'writeOnly' } as const;

const COPIED = [...NUMERIC, 'pattern', 'uniqueItems', 'dependentRequired'];
/** Keywords whose values keep every digit. */
const EXACT = ['minimum', 'maximum', 'multipleOf'];

export interface Translation {
  readonly dialect: Dialect;
  readonly direction: Direction;
  /** Filled with the part that each JSON Schema was made from. */
  readonly origins: WeakMap<object, Part>;
  discriminatorOf(schema: Part): Discriminator | undefined;
  knowsFormat(format: string): boolean;
}

/**
 * A schema of any version as JSON Schema 2020-12. `enclosing` has the schemas that led here and apply to the same
 * value.
 */
export function translate(schema: Part, translation: Translation, enclosing: readonly Part[] = []): JsonSchema {
  const isRepeat = enclosing.some(({ value }) => value === schema.value);
  const translated = isRepeat ? {} : translateKeywords(schema, translation, [...enclosing, schema]);
  return recordOrigin(schema, translation, translated);
}

function recordOrigin(origin: Part, { origins }: Translation, translated: JsonSchema): JsonSchema {
  if (!origins.has(translated)) origins.set(translated, origin);
  return translated;
}

function translateKeywords(schema: Part, translation: Translation, enclosing: readonly Part[]): JsonSchema {
  if (!isMapping(schema.value)) return schema.value === false ? { not: {} } : {};
  const inPlace = (part: Part) => translate(part, translation, enclosing);
  const referred = schema.get('$ref').exists ? [inPlace(schema.get('$ref').target())] : [];
  if (isOnlyReference(schema, translation.dialect)) return orNull(schema, { allOf: referred }, translation);

  const translated: JsonSchema = {
    ...scalarKeywords(schema, translation),
    ...applicators(schema, IN_PLACE, inPlace),
    ...applicators(schema, INSIDE, (part) => translateInside(part, translation)),
    ...requiredOf(schema, translation, enclosing),
  };
  const discriminator = translation.discriminatorOf(schema);
  const dispatch = discriminator ? dispatchBy(discriminator, schema, translation, enclosing) : [];
  if (discriminator) Object.assign(translated, { oneOf: undefined, anyOf: undefined });
  else Object.assign(translated, unionOf(schema, translation, enclosing));
  const allOf = [...referred, ...((translated.allOf as JsonSchema[] | undefined) ?? []), ...dispatch];
  return orNull(schema, allOf.length > 0 ? { ...translated, allOf } : translated, translation);
}

/**
 * Null skips all checks of a nullable schema, since that is what people mean by `nullable` beside `allOf` or `enum`.
 */
function orNull(schema: Part, translated: JsonSchema, translation: Translation): JsonSchema {
  const isNullable = schema.get('nullable').isTrue || schema.get('x-nullable').isTrue;
  return isNullable ? { if: { type: 'null' }, else: recordOrigin(schema, translation, translated) } : translated;
}

function translateInside(schema: Part, translation: Translation): JsonSchema | boolean {
  if (typeof schema.value === 'boolean' && /^(?:additional|unevaluated)/.test(schema.name)) return schema.value;
  const isDeferred = schema.get('$ref').exists || IN_PLACE.list.some((key) => schema.get(key).exists);
  return isDeferred ? { [DEFERRED]: () => schema } : translate(schema, translation);
}

function applicators(schema: Part, shapes: typeof INSIDE, convert: (part: Part) => unknown): JsonSchema {
  const translated: JsonSchema = {};
  for (const part of schema.members().filter(({ exists }) => exists)) {
    const name = part.name === 'items' && Array.isArray(part.value) ? 'prefixItems' : part.name;
    if (shapes.one.includes(name)) translated[name] = convert(part);
    if (shapes.list.includes(name) && part.items().length > 0) translated[name] = part.items().map(convert);
    if (shapes.map.includes(name)) {
      translated[name] = Object.fromEntries(part.members().map((member) => [member.name, convert(member)]));
    }
  }
  return translated;
}

function scalarKeywords(schema: Part, { knowsFormat }: Translation): JsonSchema {
  const translated: JsonSchema = {};
  for (const keyword of schema.members()) {
    const { name, value, text } = keyword;
    if (name === 'const') translated.const = value;
    if (isCopied(keyword)) translated[name] = EXACT.includes(name) ? value : toCheckable(value ?? null);
    if (name === 'enum' && Array.isArray(value) && value.length > 0) translated.enum = value;
    if (name === 'format' && text !== undefined && knowsFormat(text)) translated.format = text;
  }
  return { ...translated, ...exclusiveBounds(schema) };
}

function isCopied({ name, exists, text }: Part): boolean {
  return exists && (COPIED.includes(name) || (name === 'type' && text !== 'file'));
}

function exclusiveBounds(schema: Part): JsonSchema {
  const translated: JsonSchema = {};
  for (const [exclusive, inclusive] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    // Before 3.1 the exclusive keyword is a flag on the inclusive bound.
    const { value } = schema.get(schema.get(exclusive).isTrue ? inclusive : exclusive);
    if (isNumber(value)) translated[exclusive] = value;
  }
  return translated;
}

/** A property that only the other direction allows is not required, and must be absent. */
function requiredOf(schema: Part, translation: Translation, enclosing: readonly Part[]): JsonSchema {
  const flag = ONE_WAY[translation.direction];
  const whole = new Shape(...enclosing);
  const flagOf = (name: string) => whole.property(name).flagged(flag);
  const listed = Array.isArray(schema.get('required').value) ? schema.get('required').texts() : [];
  const absent = schema.get('properties').keys.flatMap((name) => {
    const origin = flagOf(name);
    return origin ? [[name, { properties: { [name]: recordOrigin(origin, translation, { not: {} }) } }]] : [];
  });
  return {
    required: listed.filter((name) => !flagOf(name)),
    ...(absent.length > 0 && { dependencies: Object.fromEntries(absent) }),
  };
}

function unionOf(schema: Part, { direction }: Translation, enclosing: readonly Part[]): JsonSchema {
  if (withoutNull(choicesOf(schema)).length < 2) return {};
  return { [UNION]: new Union([new Shape(...enclosing)], ONE_WAY[direction]) };
}

/** Checks the value against the one variant that its tag names. */
function dispatchBy(discriminator: Discriminator, schema: Part, translation: Translation, enclosing: readonly Part[]) {
  const { property, variants, fallback } = discriminator;
  const isChosen = variants.some((variant) =>
    enclosing.slice(0, -1).some(({ value }) => value === variant.schema.value),
  );
  if (isChosen) return [];
  const written = schema.get('discriminator');
  const tagged = (tag: JsonSchema) => ({ type: 'object', required: [property], properties: { [property]: tag } });
  const known = recordOrigin(written, translation, { enum: variants.map(({ value }) => value) });
  const cases = variants.map((variant) => ({
    if: { not: tagged({ const: variant.value }) },
    else: translate(variant.schema, translation, enclosing),
  }));
  const hasKnownTag = recordOrigin(written, translation, tagged(known));
  return [fallback ? { if: hasKnownTag, else: translate(fallback, translation, enclosing) } : hasKnownTag, ...cases];
}
