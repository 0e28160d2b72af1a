import { parseJson } from '../../values/json/parse.ts';
import { toText } from '../../values/text.ts';
import { isNumber, type Value } from '../../values/value.ts';
import { OpenApiError, orError } from '../document/error.ts';
import type { Part } from '../document/part.ts';
import { choicesOf } from './keywords.ts';
import { Shape } from './shape.ts';

export interface Variant {
  /** The value of the discriminating property that selects this variant. */
  readonly tag: string;
  readonly schema: Part;
}

interface TypedVariant extends Variant {
  /** The tag as a body holds it, which may be a number or a boolean. */
  readonly value: Value;
}

export interface Discriminator {
  readonly property: string;
  readonly variants: readonly TypedVariant[];
  /** The schema for a value whose tag is missing or unknown, from `defaultMapping`. */
  readonly fallback: Part | undefined;
}

/** The variants that a schema's discriminator names in its `mapping`. */
export function mappedVariants(schema: Part): Variant[] {
  const mapping = schema.get('discriminator').get('mapping').members();
  return mapping.map((target) => ({ tag: target.name, schema: schemaNamedBy(target) }));
}

function schemaNamedBy(target: Part): Part {
  const isName = !/[/#]|\.(?:ya?ml|json)$/.test(target.text ?? '');
  return target.target(isName ? `#/components/schemas/${target.text}` : target.text).resolved();
}

/**
 * Gives `undefined` if the schema has no discriminator, or if a choice has no tag, so that all choices must be tried.
 */
export function discriminatorOf(schema: Part, named: Part): Discriminator | undefined {
  const written = schema.get('discriminator');
  const property = written.text ?? written.get('propertyName').text;
  if (property === undefined) return undefined;

  const choices = choicesOf(schema);
  const mapped = mappedVariants(schema);
  const isUnmapped = (choice: Part) => mapped.every((variant) => variant.schema.value !== choice.resolved().value);
  const implied =
    choices.length > 0
      ? choices.filter(isUnmapped).map((choice) => variantsOfChoice(choice, property))
      : subtypesOf(schema, named).filter(isUnmapped).map(variantsByName);
  if (implied.some((tagged) => tagged.length === 0)) return undefined;

  const variants = [...mapped, ...implied.flat()];
  // Choices that inherit one list of tags are told apart by their names alone.
  const isAmbiguous = new Set(variants.map(({ tag }) => tag)).size < variants.length;
  const hasChoice = variants.some((variant) => variant.schema.value !== schema.value);
  if (isAmbiguous || !hasChoice) return undefined;
  const typedOf = (variant: Variant) => typedTag(variant.tag, new Shape(variant.schema, schema).property(property));
  const fallback = written.get('defaultMapping').exists ? schemaNamedBy(written.get('defaultMapping')) : undefined;
  return { property, fallback, variants: variants.map((variant) => ({ ...variant, value: typedOf(variant) })) };
}

/** The keys of a `mapping` are text, whatever the type of the property. */
function typedTag(tag: string, property: Shape): Value {
  const parsed = parseJson(tag);
  if (!isNumber(parsed) && typeof parsed !== 'boolean') return tag;
  if (property.type !== undefined) return property.type === 'string' ? tag : parsed;
  const listed = [...property.all('const'), ...property.all('enum').flatMap((list) => list.items())];
  return listed.find(({ text }) => text === tag)?.value ?? tag;
}

/** The named schemas that extend `parent`, and the parent itself. */
function subtypesOf(parent: Part, named: Part): Part[] {
  const all = named.members().filter((schema) => schema.value === parent.value || schema.get('allOf').exists);
  return all.filter((schema) => {
    const shape = orError(() => new Shape(schema));
    return !(shape instanceof OpenApiError) && shape.includes(parent);
  });
}

function variantsOfChoice(choice: Part, property: string): Variant[] {
  const schema = choice.resolved();
  const listed = listedTags(schema, property).map((tag) => ({ tag, schema }));
  return listed.length > 0 || schema === choice ? listed : variantsByName(schema);
}

function variantsByName(schema: Part): Variant[] {
  return [{ tag: schema.get('x-discriminator-value').text ?? schema.name, schema }];
}

function listedTags(variant: Part, property: string): string[] {
  const shape = new Shape(variant).property(property);
  const constant = shape.first('const');
  const tags = constant ? [toText(constant.value)] : (shape.first('enum')?.texts() ?? []);
  return tags.includes(variant.name) ? [variant.name] : tags;
}
