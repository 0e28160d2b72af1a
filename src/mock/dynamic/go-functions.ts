import { createHash, randomInt, randomUUID } from 'node:crypto';
import { SeededRandom } from '../../support/seeded-random.ts';
import { venomHelpers } from '../../template/helpers/index.ts';
import { type Helper, type Operand, resultOf } from '../../template/operand.ts';
import { isJsonEqual } from '../../values/equal.ts';
import { formatJson } from '../../values/json/format.ts';
import { parseJson } from '../../values/json/parse.ts';
import { compileRegex } from '../../values/regex.ts';
import { toGoText, toText } from '../../values/text.ts';
import { getKey, isMapping, isNumber, keysOf, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { formatGoTime } from './go-time.ts';

type GoFunction = (...args: Value[]) => Value;

const MAX_UNTIL = 100_000;

const numberOf = (value: Value) => Number(toText(value)) || 0;
const listOf = (value: Value) => (Array.isArray(value) ? value : []);
const mapOf = (value: Value): Mapping => (isMapping(value) ? value : {});
const digest = (algorithm: string) => (text: Value) => createHash(algorithm).update(toText(text)).digest('hex');
const toJson = (value: Value) => formatJson(value, { asVenom: true });

/** The functions of Go and Sprig that work on typed data. Krait's own helpers lack them, or see only text. */
const TYPED_FUNCTIONS: Record<string, GoFunction> = {
  and: (first, ...others) => others.reduce((left, right) => (isTrue(left) ? right : left), first),
  or: (first, ...others) => others.reduce((left, right) => (isTrue(left) ? left : right), first),
  not: (value) => !isTrue(value),
  empty: (value) => !isTrue(value),
  default: (fallback, value) => (isTrue(value) ? value : fallback),
  coalesce: (...values) => values.find(isTrue) ?? null,
  ternary: (yes, no, condition) => (isTrue(condition) ? yes : no),
  eq: (first, ...others) => others.some((other) => isJsonEqual(first, other)),
  ne: (a, b) => !isJsonEqual(a, b),
  index: (collection, ...keys) => keys.reduce(itemAt, collection),
  toJson,
  mustToJson: toJson,
  toRawJson: (value) => formatJson(value, { sortKeys: true }),
  toPrettyJson: (value) => formatJson(value, { asVenom: true, indent: '  ' }),
  fromJson: (text) => parseJson(toText(text)) ?? null,
  toString: (value: Value) => toGoText(value),
  int: (value) => Math.trunc(numberOf(value)),
  int64: (value) => Math.trunc(numberOf(value)),
  atoi: (value) => Math.trunc(numberOf(value)),
  float64: numberOf,
  add1: (value) => Math.trunc(numberOf(value)) + 1,
  max: (...values) => Math.max(...values.map(numberOf)),
  min: (...values) => Math.min(...values.map(numberOf)),
  contains: (part, text) => toText(text).includes(toText(part)),
  hasPrefix: (part, text) => toText(text).startsWith(toText(part)),
  hasSuffix: (part, text) => toText(text).endsWith(toText(part)),
  cat: (...values) => values.map(toText).join(' '),
  splitList: (separator, text) => toText(text).split(toText(separator)),
  split: (separator, text) =>
    mappingOf(
      toText(text)
        .split(toText(separator))
        .map((part, at) => [`_${at}`, part]),
    ),
  join: (separator, items) => [items].flat().map(toGoText).join(toText(separator)),
  regexMatch: (pattern, text) => compileRegex(toText(pattern)).test(toText(text)),
  regexFind,
  regexReplaceAll: (pattern, text, by) => compileRegex(toText(pattern)).replaceAll(toText(text), toText(by)),
  list: (...items) => items,
  first: (items) => listOf(items)[0] ?? null,
  last: (items) => listOf(items).at(-1) ?? null,
  rest: (items) => listOf(items).slice(1),
  append: (items, item) => [...listOf(items), item],
  has: (item, items) => listOf(items).some((other) => isJsonEqual(item, other)),
  until,
  dict: (...pairs) => mappingOf(pairs.flatMap((key, at) => (at % 2 === 0 ? [[toText(key), pairs[at + 1] ?? '']] : []))),
  get: (mapping, key) => getKey(mapOf(mapping), toText(key)) ?? '',
  hasKey: (mapping, key) => getKey(mapOf(mapping), toText(key)) !== undefined,
  keys: (mapping) => [...keysOf(mapOf(mapping))],
  sha1sum: digest('sha1'),
  sha256sum: digest('sha256'),
  uuidv4: () => randomUUID(),
  randInt: (min, max) => randomInt(numberOf(min), numberOf(max)),
  now: () => new Date().toISOString(),
  date: (layout, time) => formatGoTime(toText(layout), dateOf(time)),
  unixEpoch: (time) => String(Math.floor(dateOf(time).getTime() / 1000)),
};

const SPRIG_NAMES = new Map(Object.entries({ trimall: 'trimAll', basename: 'base', dirname: 'dir' }));

export const GO_FUNCTIONS: ReadonlyMap<string, GoFunction> = new Map([
  ...[...venomHelpers].map(([name, helper]) => [SPRIG_NAMES.get(name) ?? name, adapt(helper)] as const),
  ...Object.entries(TYPED_FUNCTIONS),
]);

export function isTrue(value: Value): boolean {
  if (Array.isArray(value)) return value.length > 0;
  if (isMapping(value)) return keysOf(value).length > 0;
  return isNumber(value) ? Number(String(value)) !== 0 : Boolean(value);
}

function adapt(helper: Helper): GoFunction {
  const toOperand = (value: Value): Operand => {
    if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
    return typeof value === 'object' ? { value } : value;
  };
  return (...args) => {
    const { min, max } = helper.arguments;
    if (args.length < min || args.length > max) throw new Error(`takes ${min} arguments, got ${args.length}`);
    const random = new SeededRandom({ value: Math.random(), isUsed: false });
    return resultOf(helper.call(args.map(toOperand), { random, workdir: '' }));
  };
}

function itemAt(collection: Value, key: Value): Value {
  if (isMapping(collection)) return getKey(collection, toText(key)) ?? null;
  const item = listOf(collection)[Number(toText(key))];
  if (item === undefined) throw new Error(`there is nothing at ${toText(key)}`);
  return item;
}

function regexFind(pattern: Value, text: Value): Value {
  const groups = compileRegex(`(?<whole>${toText(pattern)})`).namedGroups(toText(text));
  return new Map(groups).get('whole') ?? '';
}

function until(count: Value): Value {
  if (numberOf(count) > MAX_UNTIL) throw new Error(`counts to ${MAX_UNTIL} at most`);
  return Array.from({ length: numberOf(count) }, (_, index) => index);
}

function dateOf(time: Value): Date {
  return new Date(isNumber(time) ? numberOf(time) * 1000 : toText(time));
}
