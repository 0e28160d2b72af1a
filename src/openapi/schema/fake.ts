import { parseJson } from '../../values/json/parse.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, getKey, isMapping, isNumber, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Described } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import { mergeOver } from '../merge.ts';
import { Allowance } from './allowance.ts';
import { fakeScalar, numbersAt } from './fake-scalar.ts';
import type { Schemas } from './schemas.ts';
import { isNull, Shape } from './shape.ts';
import { type Direction, ONE_WAY } from './translate.ts';

const MAX_TRIES = 12;
/** Below this, optional properties are left out. Some documents link every schema to every other. */
const OPTIONAL_DEPTH = 4;
const MAX_DEPTH = 12;
/** How often a schema may lie within itself, where null cannot end that. */
const MAX_NESTING = 3;
const MAX_ITEMS = 1000;

export interface FakeOptions {
  readonly schemas: Schemas;
  readonly direction: Direction;
  readonly withOptional: boolean;
  readonly random: () => number;
}

interface Spot {
  readonly options: FakeOptions;
  /** Counts the tries. The first is the plainest, and later ones take other choices of a `oneOf`. */
  readonly attempt: number;
  /** The shapes of the values around this one. */
  readonly around: readonly Shape[];
  /** What the step lays over this value. */
  readonly given: Value | undefined;
  readonly allowance: Allowance;
}

/** A value for a schema: its example if that fits, else made up. One that also fits under `given` is preferred. */
export function fakeValue({ schema, examples }: Described, options: FakeOptions, given?: Value): Value {
  const fits = (value: Value) => options.schemas.accepts(schema, value, options.direction);
  let firstMade: Value | undefined;
  let firstFitting: Value | undefined;
  for (const candidate of candidatesFor(schema, examples(), options, given)) {
    firstMade ??= candidate;
    if (!fits(candidate)) continue;
    if (given === undefined || fits(mergeOver(candidate, given))) return candidate;
    firstFitting ??= candidate;
  }
  return firstFitting ?? firstMade ?? null;
}

function* candidatesFor(schema: Part, examples: readonly Part[], options: FakeOptions, given: Value | undefined) {
  const shape = new Shape(schema);
  const spotFor = (attempt: number) => ({ options, attempt, around: [], given, allowance: new Allowance() });
  for (const { value = null } of examples) yield fromExample(value, shape, spotFor(0));
  for (let attempt = 0; attempt < MAX_TRIES; attempt++) {
    const spot = spotFor(attempt);
    yield fake(shape, spot);
    // Such tries are slow, and without a choice to make they all end alike.
    if (spot.allowance.isSpent && shape.alternatives.length === 0) return;
  }
}

/** Documents often quote an example that is no text, even a whole mapping, or leave the quotes off one that is. */
export function readExample(example: Value, { type }: Shape): Value {
  if (type === 'string') return isNumber(example) ? String(example) : example;
  return (typeof example === 'string' && type !== undefined ? parseJson(example) : undefined) ?? example;
}

/** One example often serves both directions, so it loses what must not travel in this one. */
function fromExample(example: Value, shape: Shape, spot: Spot): Value {
  const kept = withoutOneWay(readExample(example, shape), shape, ONE_WAY[spot.options.direction]);
  if (!spot.options.withOptional || !isMapping(kept)) return kept;
  return mergeOver(madeUp(shape, { ...spot, given: kept }), kept);
}

function withoutOneWay(value: Value, shape: Shape, flag: string): Value {
  if (Array.isArray(value)) return value.map((item, index) => withoutOneWay(item, shape.item(index), flag));
  if (!isMapping(value)) return value;
  const kept = entriesOf(value).filter(([name]) => !shape.property(name).flagged(flag));
  return mappingOf(kept.map(([name, item]) => [name, withoutOneWay(item, shape.property(name), flag)]));
}

function fake(shape: Shape, spot: Spot): Value {
  if (spot.allowance.isSpent) return null;
  const { schemas, direction } = spot.options;
  const listed = shape.all('examples').flatMap((list) => (Array.isArray(list.value) ? list.items() : []));
  const suggested = [...shape.all('example'), ...listed, ...shape.all('default')].filter(({ exists }) => exists);
  for (const { value = null } of spot.attempt === 0 || shape.type !== 'object' ? suggested : []) {
    const example = fromExample(value, shape, spot);
    const isUsable = example !== '' && shape.parts.every((part) => schemas.accepts(part, example, direction));
    if (isUsable && spot.attempt < MAX_TRIES / 2) return spot.allowance.weigh(example);
  }
  return madeUp(shape, spot);
}

function madeUp(general: Shape, spot: Spot): Value {
  if (spot.allowance.isSpent) return null;
  spot.allowance.count();
  const { shape, tags } = withChoicesMade(general, spot);
  const constant = shape.first('const');
  if (constant) return spot.allowance.weigh(constant.value ?? null);
  const allowed =
    shape
      .first('enum')
      ?.items()
      .filter(({ exists }) => exists) ?? [];
  if (allowed.length > 0) return allowed[Math.floor(spot.options.random() * allowed.length)]?.value ?? null;

  if (endsHere(general, shape, spot)) return null;
  if (shape.type === 'array') return fakeList(shape, spot);
  if (shape.type === 'object') return mergeOver(fakeMapping(shape, spot), tags);
  return spot.allowance.weigh(fakeScalar(shape, spot.options.random));
}

/** A schema that requires itself ends with null as soon as it may, and in any case before it grows large. */
function endsHere(general: Shape, chosen: Shape, { around, given, options }: Spot): boolean {
  if (around.length > MAX_DEPTH) return true;
  const own = chosen.parts.filter((part) => part.get('properties').exists);
  const nesting = around.filter((outer) => own.every((part) => outer.includes(part))).length;
  if (own.length === 0 || nesting === 0 || isMapping(given)) return false;
  const [outermost] = general.parts;
  return nesting > MAX_NESTING || (!!outermost && options.schemas.accepts(outermost, null, options.direction));
}

/** Adds one choice of each `oneOf`, `anyOf` and discriminator to a shape, and gives the tags that say which. */
function withChoicesMade(general: Shape, spot: Spot): { shape: Shape; tags: Mapping } {
  let shape = general;
  let tags: Mapping = {};
  for (let index = 0; index < shape.parts.length; index++) {
    const part = shape.parts[index] as Part;
    const discriminator = spot.options.schemas.discriminatorOf(part);
    if (!discriminator) {
      const choices = ['oneOf', 'anyOf'].flatMap((key) => pick(withoutNull(part.get(key).items()), spot) ?? []);
      shape = new Shape(...shape.parts, ...choices);
      continue;
    }
    const { property, variants } = discriminator;
    const heirs = variants.filter(({ schema }) => schema.value !== part.value);
    const wanted = isMapping(spot.given) ? getKey(spot.given, property) : undefined;
    const settled = heirs.find(({ schema }) => shape.includes(schema));
    const variant = settled ?? variants.find(({ tag }) => tag === toText(wanted)) ?? pick(heirs, spot);
    if (!variant) continue;
    tags = { ...tags, [property]: variant.value };
    shape = new Shape(...shape.parts, variant.schema);
  }
  return { shape, tags };
}

function withoutNull(choices: readonly Part[]): Part[] {
  return choices.filter((choice) => !isNull(choice));
}

function pick<Choice>(choices: readonly Choice[], { attempt, around, options }: Spot): Choice | undefined {
  if (choices.length === 0) return undefined;
  const isInTurn = attempt === 0 || around.length === 0;
  return choices[isInTurn ? attempt % choices.length : Math.floor(options.random() * choices.length)];
}

function fakeList(shape: Shape, spot: Spot): Value[] {
  const usual = isRecursive(shape.item(0), spot) ? 0 : (shape.first('prefixItems')?.items().length ?? 1);
  const length = Math.min(MAX_ITEMS, Math.max(usual, ...numbersAt(shape, 'minItems')), ...numbersAt(shape, 'maxItems'));
  const inner = { ...spot, around: [...spot.around, shape], given: undefined };
  return Array.from({ length }, (_, index) => {
    const item = new Shape(...shape.item(index).parts, ...(index === 0 ? shape.all('contains') : []));
    // An example would come out the same each time.
    return index > 0 && shape.has('uniqueItems') ? madeUp(item, inner) : fake(item, inner);
  });
}

function fakeMapping(shape: Shape, spot: Spot): Mapping {
  const around = [...spot.around, shape];
  const members = namesToFill(shape, { ...spot, around }).map((name) => {
    const given = isMapping(spot.given) ? getKey(spot.given, name) : undefined;
    return [name, fake(shape.property(name), { ...spot, around, given })] as const;
  });
  return mappingOf(members);
}

function namesToFill(shape: Shape, spot: Spot): string[] {
  const { options, around, attempt, given } = spot;
  const travels = (name: string) => !shape.property(name).flagged(ONE_WAY[options.direction]);
  // An optional mapping that the step fills in part still needs its own required fields.
  const begun = isMapping(given) ? entriesOf(given).flatMap(([name, value]) => (isMapping(value) ? name : [])) : [];
  const needed = [...shape.required, ...begun.filter((name) => shape.propertyNames.includes(name))].filter(travels);
  const optional = shape.propertyNames.filter(
    (name) => !needed.includes(name) && travels(name) && !isRecursive(shape.property(name), spot),
  );
  // Choices of a oneOf that require nothing differ only in what is optional, so late tries add that.
  const wantsAll = options.withOptional ? attempt < MAX_TRIES - 3 : attempt >= MAX_TRIES - 3;
  const lacking = Math.max(0, ...numbersAt(shape, 'minProperties').map((least) => least - needed.length));
  const spare = Array.from({ length: Math.min(MAX_ITEMS, lacking) }, (_, index) => `key${index + 1}`);
  const added = wantsAll && around.length <= OPTIONAL_DEPTH && !spot.allowance.isLow ? optional : [];
  const names = new Set([...needed, ...added, ...[...optional, ...spare].slice(0, lacking)]);
  const implied = [...names].flatMap((name) =>
    shape.all('dependentRequired').flatMap((rule) => rule.get(name).texts()),
  );
  return [...new Set([...shape.propertyNames.filter((name) => names.has(name)), ...names, ...implied])];
}

function isRecursive(shape: Shape, { around }: Spot): boolean {
  return around.some((outer) => shape.parts.some((part) => part.get('properties').exists && outer.includes(part)));
}
