import { ArgumentError } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseDecimal } from '../decimal.ts';
import { formatJson } from '../json/format.ts';
import { isMapping, isNumber, keysOf, lengthOf, type Value } from '../value.ts';
import { type Compare, type Difference, incomparable, nameOf, type Place, unlike } from './rule.ts';

const TYPES = new Map<string, (value: Value) => boolean>([
  ['string', (value) => typeof value === 'string'],
  ['number', isNumber],
  ['integer', isWhole],
  ['boolean', (value) => typeof value === 'boolean'],
  ['null', (value) => value === null],
  ['array', Array.isArray],
  ['object', isMapping],
]);

const RULES_FOR_LENGTHS = ['$gt', '$gte', '$lt', '$lte', '$not'];

export function exists(wanted: Value, place: Place): Difference[] {
  if (typeof wanted !== 'boolean') throw new ArgumentError('$exists takes true or false');
  return (place.value !== undefined) === wanted ? [] : [unlike(place, wanted ? 'a value' : 'nothing')];
}

export function hasType(argument: Value, place: Place): Difference[] {
  // YAML reads `$is: null` as null itself.
  const type = typeof argument === 'string' ? argument : formatJson(argument);
  const isOfType = TYPES.get(type);
  if (!isOfType) {
    const advice = didYouMean(type, TYPES.keys()) ?? `the types are ${[...TYPES.keys()].join(', ')}`;
    throw new ArgumentError(`$is knows no type "${type}"; ${advice}`);
  }
  const expected = `the type ${type}`;
  if (place.value === undefined) return [incomparable(place, expected)];
  return isOfType(place.value) ? [] : [unlike(place, expected)];
}

function isWhole(value: Value): boolean {
  const decimal = isNumber(value) ? parseDecimal(String(value)) : undefined;
  return decimal !== undefined && (decimal.exponent >= 0 || decimal.units % 10n ** BigInt(-decimal.exponent) === 0n);
}

export function hasLength(wanted: Value, place: Place, compare: Compare): Difference[] {
  if (!canMatchLength(wanted)) throw new ArgumentError('$length takes a count, or comparisons such as {$gte: 1}');
  const length = lengthOf(place.value);
  if (length === undefined) return [incomparable(place, 'a list, a mapping or text')];
  return compare(wanted, { value: length, path: `the length of ${nameOf(place.path)}` });
}

function canMatchLength(wanted: Value): boolean {
  if (!isMapping(wanted)) return isWhole(wanted) && Number(wanted) >= 0;
  return keysOf(wanted).length > 0 && keysOf(wanted).every((key) => RULES_FOR_LENGTHS.includes(key));
}
