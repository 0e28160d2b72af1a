import { entriesOf, getKey, isMapping, mappingOf, type Value } from '../../../values/value.ts';
import { type FakeOptions, fakeValue } from '../../schema/fake.ts';
import { Shape, withoutNull } from '../../schema/shape.ts';
import type { Edge } from './edge.ts';
import { edgesOf } from './edges.ts';

/** How far below a parameter or a body's field values are changed. Some documents link every schema to every other. */
const MAX_DEPTH = 2;

/** A value in which one place, however deep, holds an edge. */
export interface Variation extends Edge {
  /** The way to that place, such as `.lines[0].count`. */
  readonly path: string;
  /** The value before the change. It has the optional parts that lead to the place. */
  readonly usual: Value;
}

export interface VariationOptions extends FakeOptions {
  readonly longLength: number;
}

/** Each way to change one thing in a value. Without `given`, the value is made up first. */
export function variationsOf(
  general: Shape,
  given: Value | undefined,
  options: VariationOptions,
  depth = 0,
): Variation[] {
  const usual = given ?? sampleOf(general, options);
  const shape = withChoiceFor(usual, general, options);
  if (shape.isFile || shape.flagged('readOnly')) return [];
  const itemAt = (index: number) => sampleOf(shape.item(index), options);
  const own = edgesOf(shape, usual, { ...options, itemAt }).map((edge) => ({ ...edge, path: '', usual }));
  return depth < MAX_DEPTH ? [...own, ...variationsInside(shape, usual, options, depth)] : own;
}

function variationsInside(shape: Shape, usual: Value, options: VariationOptions, depth: number): Variation[] {
  if (Array.isArray(usual)) {
    const [first, ...rest] = usual;
    const variations = variationsOf(shape.item(0), first, options, depth + 1);
    return variations.map((inner) => within('[0]', inner, (item) => [item, ...rest]));
  }
  if (!isMapping(usual)) return [];
  return shape.propertyNames.flatMap((name) => {
    const variations = variationsOf(shape.property(name), getKey(usual, name), options, depth + 1);
    return variations.map((inner) =>
      within(`.${name}`, inner, (field) => mappingOf([...entriesOf(usual), [name, field]])),
    );
  });
}

function within(step: string, { label, path, value, usual }: Variation, wrap: (inner: Value) => Value): Variation {
  return { label, path: step + path, value: wrap(value), usual: wrap(usual) };
}

function sampleOf({ parts: [schema] }: Shape, options: FakeOptions): Value {
  return schema ? fakeValue({ part: schema, schema, examples: () => [] }, options) : 'text';
}

/** Adds the choice of a `oneOf` or `anyOf` that a value has taken. */
export function withChoiceFor(value: Value, shape: Shape, { schemas }: FakeOptions): Shape {
  const choices = withoutNull(shape.alternatives);
  const chosen = choices.find((choice) => schemas.accepts(choice, value, 'request')) ?? choices[0];
  return chosen ? new Shape(...shape.parts, chosen) : shape;
}
