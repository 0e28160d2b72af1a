import { type Decimal, floorDivide, parseDecimal } from '../../values/decimal.ts';
import { unitsAt } from '../../values/json-schema/numbers.ts';
import { numberFromDigits } from '../../values/number.ts';
import { isNumber, type Value } from '../../values/value.ts';
import type { Shape } from './shape.ts';

// All arithmetic is in whole units, one digit finer than any number of the schema, so nothing is rounded.

const USUAL_RANGE = 99n;
const MAX_CHOICES = 10_000n;
const KEYWORDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'];

/** A small positive number, or the nearest that the schema allows. */
export function fakeNumber(shape: Shape, random: () => number): Value {
  const exponents = KEYWORDS.flatMap((keyword) => decimalsAt(shape, keyword)).map(({ exponent }) => exponent);
  const exponent = Math.min(0, ...exponents) - 1;
  const one = 10n ** BigInt(-exponent);
  const units = (keyword: string) => decimalsAt(shape, keyword).map((number) => unitsAt(number, exponent));
  // Before 3.1 the exclusive keyword is a flag on the other.
  const bounds = (inclusive: string, exclusive: string, inward: bigint) => [
    ...units(inclusive).map((bound) => (shape.has(exclusive) ? bound + inward : bound)),
    ...units(exclusive).map((bound) => bound + inward),
  ];
  const lows = bounds('minimum', 'exclusiveMinimum', 1n);
  const highs = bounds('maximum', 'exclusiveMaximum', -1n);
  const isPositive = highs.every((high) => high > one);
  const from = largest(isPositive ? one : smallest(...highs) - USUAL_RANGE * one, ...lows);
  const to = smallest(from + USUAL_RANGE * one, ...highs);

  const steps = [...units('multipleOf').filter((step) => step > 0n), ...(shape.type === 'integer' ? [one] : [])];
  const step = steps.length > 0 ? steps.reduce(commonMultiple) : roundStep(to - from, one);
  const first = -floorDivide(-from, step);
  const count = smallest(MAX_CHOICES, floorDivide(to, step) - first + 1n);
  const fallsOutside = highs.some((high) => first * step > high);
  const offset = fallsOutside ? -1n : BigInt(Math.floor(random() * Math.max(0, Number(count))));
  return numberFromDigits(digitsOf((first + offset) * step, -exponent));
}

export function decimalsAt(shape: Shape, keyword: string): Decimal[] {
  return shape.all(keyword).flatMap(({ value }) => (isNumber(value) ? (parseDecimal(String(value)) ?? []) : []));
}

/** The largest power of ten, up to 1, that leaves a choice. */
function roundStep(range: bigint, one: bigint): bigint {
  let step = one;
  while (step > 1n && range <= 2n * step) step /= 10n;
  return step;
}

export function digitsOf(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0');
  const fraction = digits.slice(-places).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -places)}${fraction && `.${fraction}`}`;
}

function commonMultiple(a: bigint, b: bigint): bigint {
  const divisor = (x: bigint, y: bigint): bigint => (y === 0n ? x : divisor(y, x % y));
  return (a * b) / divisor(a, b);
}

function largest(...numbers: bigint[]): bigint {
  return -smallest(...numbers.map((number) => -number));
}

function smallest(...numbers: bigint[]): bigint {
  return numbers.sort((a, b) => Number(a - b))[0] ?? 0n;
}
