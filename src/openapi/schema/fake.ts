import { parseJson } from '../../values/json/parse.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, getKey, isMapping, isNumber, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Described } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import { fakeScalar, numbersAt } from './fake-scalar.ts';
import { mergeOver } from './merge-over.ts';
import type { Schemas } from './schemas.ts';
import { Shape, withoutNull } from './shape.ts';
import { SizeBudget } from './size-budget.ts';
import { type Direction, ONE_WAY } from './translate.ts';

const MAX_TRIES = 12;
/** Optional properties are left out below this depth, since some documents link every schema to every other. */
const OPTIONAL_DEPTH = 4;
const MAX_DEPTH = 12;
/** How often a recursive schema may lie within itself when it does not allow null. */
const MAX_NESTING = 3;
const MAX_ITEMS = 1000;

export interface FakeOptions {
  readonly schemas: Schemas;
  readonly direction: Direction;
  readonly withOptional: boolean;
  readonly random: () => number;
}

interface FakeContext {
  readonly options: FakeOptions;
  /** The number of this try. The first is the plainest, and later ones take other choices of a `oneOf`. */
  readonly attempt: number;
  /** The shapes of the values around this one. */
  readonly ancestors: readonly Shape[];
  /** What the step gives for this value, to be merged over it. */
  readonly given: Value | undefined;
  readonly budget: SizeBudget;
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
  const contextFor = (attempt: number) => ({ options, attempt, ancestors: [], given, budget: new SizeBudget() });
  for (const { value = null } of examples) yield fromExample(value, shape, contextFor(0));
  for (let attempt = 0; attempt < MAX_TRIES; attempt++) {
    const context = contextFor(attempt);
    yield fake(shape, context);
    // A try that spends the budget is slow, and without a choice to make, all further tries would end alike.
    if (context.budget.isSpent && shape.alternatives.length === 0) return;
  }
}

/**
 * Gives an example its schema's type. Documents often put a number or even a mapping in quotes, or leave the quotes off
 * a text.
 */
export function readExample(example: Value, { type }: Shape): Value {
  if (type === 'string') return isNumber(example) ? String(example) : example;
  return (typeof example === 'string' && type !== undefined ? parseJson(example) : undefined) ?? example;
}

/** One example often serves requests and responses, so the properties that this direction forbids are removed. */
function fromExample(example: Value, shape: Shape, context: FakeContext): Value {
  const kept = withoutOneWay(readExample(example, shape), shape, ONE_WAY[context.options.direction]);
  if (!context.options.withOptional || !isMapping(kept)) return kept;
  return mergeOver(makeUp(shape, { ...context, given: kept }), kept);
}

function withoutOneWay(value: Value, shape: Shape, flag: string): Value {
  if (Array.isArray(value)) return value.map((item, index) => withoutOneWay(item, shape.item(index), flag));
  if (!isMapping(value)) return value;
  const kept = entriesOf(value).filter(([name]) => !shape.property(name).flagged(flag));
  return mappingOf(kept.map(([name, item]) => [name, withoutOneWay(item, shape.property(name), flag)]));
}

function fake(shape: Shape, context: FakeContext): Value {
  if (context.budget.isSpent) return null;
  const { schemas, direction } = context.options;
  const listed = shape.all('examples').flatMap((list) => (Array.isArray(list.value) ? list.items() : []));
  const suggested = [...shape.all('example'), ...listed, ...shape.all('default')].filter(({ exists }) => exists);
  for (const { value = null } of context.attempt === 0 || shape.type !== 'object' ? suggested : []) {
    const example = fromExample(value, shape, context);
    const isUsable = example !== '' && shape.parts.every((part) => schemas.accepts(part, example, direction));
    if (isUsable && context.attempt < MAX_TRIES / 2) return context.budget.spendOn(example);
  }
  return makeUp(shape, context);
}

function makeUp(general: Shape, context: FakeContext): Value {
  if (context.budget.isSpent) return null;
  context.budget.spendOne();
  const { shape, tags } = withChoicesMade(general, context);
  const constant = shape.first('const');
  if (constant) return context.budget.spendOn(constant.value ?? null);
  const allowed =
    shape
      .first('enum')
      ?.items()
      .filter(({ exists }) => exists) ?? [];
  if (allowed.length > 0) return allowed[Math.floor(context.options.random() * allowed.length)]?.value ?? null;

  if (endsWithNull(general, shape, context)) return null;
  if (shape.type === 'array') return fakeList(shape, context);
  if (shape.type === 'object') return mergeOver(fakeMapping(shape, context), tags);
  return context.budget.spendOn(fakeScalar(shape, context.options.random));
}

/** A schema that requires itself ends with null as soon as it may, and in any case before it grows large. */
function endsWithNull(general: Shape, chosen: Shape, { ancestors, given, options }: FakeContext): boolean {
  if (ancestors.length > MAX_DEPTH) return true;
  const own = chosen.parts.filter((part) => part.get('properties').exists);
  const nesting = ancestors.filter((outer) => own.every((part) => outer.includes(part))).length;
  if (own.length === 0 || nesting === 0 || isMapping(given)) return false;
  const [outermost] = general.parts;
  return nesting > MAX_NESTING || (!!outermost && options.schemas.accepts(outermost, null, options.direction));
}

/** Adds one choice of each `oneOf`, `anyOf` and discriminator to a shape, and gives the tags that say which. */
function withChoicesMade(general: Shape, context: FakeContext): { shape: Shape; tags: Mapping } {
  let shape = general;
  let tags: Mapping = {};
  for (let index = 0; index < shape.parts.length; index++) {
    const part = shape.parts[index] as Part;
    const discriminator = context.options.schemas.discriminatorOf(part);
    if (!discriminator) {
      const choices = ['oneOf', 'anyOf'].flatMap((key) => pick(withoutNull(part.get(key).items()), context) ?? []);
      shape = new Shape(...shape.parts, ...choices);
      continue;
    }
    const { property, variants } = discriminator;
    const subtypes = variants.filter(({ schema }) => schema.value !== part.value);
    const wanted = isMapping(context.given) ? getKey(context.given, property) : undefined;
    const settled = subtypes.find(({ schema }) => shape.includes(schema));
    const variant = settled ?? variants.find(({ tag }) => tag === toText(wanted)) ?? pick(subtypes, context);
    if (!variant) continue;
    tags = { ...tags, [property]: variant.value };
    shape = new Shape(...shape.parts, variant.schema);
  }
  return { shape, tags };
}

function pick<Choice>(choices: readonly Choice[], { attempt, ancestors, options }: FakeContext): Choice | undefined {
  if (choices.length === 0) return undefined;
  const isInTurn = attempt === 0 || ancestors.length === 0;
  return choices[isInTurn ? attempt % choices.length : Math.floor(options.random() * choices.length)];
}

function fakeList(shape: Shape, context: FakeContext): Value[] {
  const usual = isRecursive(shape.item(0), context) ? 0 : (shape.first('prefixItems')?.items().length ?? 1);
  const length = Math.min(MAX_ITEMS, Math.max(usual, ...numbersAt(shape, 'minItems')), ...numbersAt(shape, 'maxItems'));
  const inner = { ...context, ancestors: [...context.ancestors, shape], given: undefined };
  return Array.from({ length }, (_, index) => {
    const item = new Shape(...shape.item(index).parts, ...(index === 0 ? shape.all('contains') : []));
    // An example would come out the same each time.
    return index > 0 && shape.has('uniqueItems') ? makeUp(item, inner) : fake(item, inner);
  });
}

function fakeMapping(shape: Shape, context: FakeContext): Mapping {
  const ancestors = [...context.ancestors, shape];
  const members = namesToFill(shape, { ...context, ancestors }).map((name) => {
    const given = isMapping(context.given) ? getKey(context.given, name) : undefined;
    return [name, fake(shape.property(name), { ...context, ancestors, given })] as const;
  });
  return mappingOf(members);
}

function namesToFill(shape: Shape, context: FakeContext): string[] {
  const { options, ancestors, attempt, given } = context;
  const isAllowed = (name: string) => !shape.property(name).flagged(ONE_WAY[options.direction]);
  // An optional mapping that the step fills in part still needs its own required fields.
  const partlyGiven = isMapping(given)
    ? entriesOf(given).flatMap(([name, value]) => (isMapping(value) ? name : []))
    : [];
  const needed = [...shape.required, ...partlyGiven.filter((name) => shape.propertyNames.includes(name))].filter(
    isAllowed,
  );
  const optional = shape.propertyNames.filter(
    (name) => !needed.includes(name) && isAllowed(name) && !isRecursive(shape.property(name), context),
  );
  // Choices of a oneOf that require nothing differ only in what is optional, so late tries add that.
  const wantsAll = options.withOptional ? attempt < MAX_TRIES - 3 : attempt >= MAX_TRIES - 3;
  const lacking = Math.max(0, ...numbersAt(shape, 'minProperties').map((least) => least - needed.length));
  const inventedNames = Array.from({ length: Math.min(MAX_ITEMS, lacking) }, (_, index) => `key${index + 1}`);
  const added = wantsAll && ancestors.length <= OPTIONAL_DEPTH && !context.budget.isLow ? optional : [];
  const names = new Set([...needed, ...added, ...[...optional, ...inventedNames].slice(0, lacking)]);
  const implied = [...names].flatMap((name) =>
    shape.all('dependentRequired').flatMap((rule) => rule.get(name).texts()),
  );
  return [...new Set([...shape.propertyNames.filter((name) => names.has(name)), ...names, ...implied])];
}

function isRecursive(shape: Shape, { ancestors }: FakeContext): boolean {
  return ancestors.some((outer) => shape.parts.some((part) => part.get('properties').exists && outer.includes(part)));
}
