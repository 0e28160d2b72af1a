import { compareDecimals, type Decimal, parseDecimal } from '../decimal.ts';
import { toPlain } from '../plain.ts';
import type { Value } from '../value.ts';

const ONE: Decimal = { units: 1n, exponent: 0 };
/** The gaps between JavaScript's numbers on either side of 2^63. */
const GAP_INSIDE = 1024;
const GAP_OUTSIDE = 2048;
const SOME_FRACTION = 0.5;

export const INT64 = { type: 'number', validate: isInt64 } as const;

/** A value as ajv takes it. Its numbers serve `type` and `format` only, and rounding changes the verdict of neither. */
export function toCheckable(value: Value): unknown {
  return toPlain(value, (digits) => {
    const rounded = Number(digits);
    if (!Number.isInteger(rounded)) return rounded;
    if (!isMultiple(digits, ONE)) return SOME_FRACTION;
    if (rounded === 2 ** 63 && compareNumbers(digits, String(2n ** 63n)) < 0) return rounded - GAP_INSIDE;
    if (rounded === -(2 ** 63) && compareNumbers(digits, String(-(2n ** 63n))) < 0) return rounded - GAP_OUTSIDE;
    return rounded;
  });
}

/** Negative, zero or positive, as `a` is below, at or above `b`. */
export function compareNumbers(a: string, b: string): number {
  const [left, right] = [parseDecimal(a), parseDecimal(b)];
  return left && right ? compareDecimals(left, right) : Number(a) - Number(b);
}

export function isMultiple(digits: string, step: Decimal | undefined): boolean {
  const number = parseDecimal(digits);
  if (!number || !step || step.units === 0n) return true;
  const exponent = Math.min(number.exponent, step.exponent);
  return unitsAt(number, exponent) % unitsAt(step, exponent) === 0n;
}

/** A number in units of 10^`exponent`, which must be no coarser than its own. */
export function unitsAt(number: Decimal, exponent: number): bigint {
  return number.units * 10n ** BigInt(number.exponent - exponent);
}

function isInt64(value: number): boolean {
  return Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 63;
}
