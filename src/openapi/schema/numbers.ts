import { toPlain } from '../../values/plain.ts';
import type { Value } from '../../values/value.ts';

const INT64_END = 2n ** 63n;
/** The gaps between JavaScript's numbers on either side of 2^63. */
const GAP_INSIDE = 1024;
const GAP_OUTSIDE = 2048;

export const INT64 = { type: 'number', validate: isInt64 } as const;

/** A value as ajv takes it. Rounding never carries an integer across the bounds of `int64`. */
export function toCheckable(value: Value): unknown {
  return toPlain(value, (digits) => {
    const rounded = Number(digits);
    if (Math.abs(rounded) !== 2 ** 63 || !/^-?\d+$/.test(digits)) return rounded;
    if (rounded > 0) return BigInt(digits) < INT64_END ? rounded - GAP_INSIDE : rounded;
    return BigInt(digits) < -INT64_END ? rounded - GAP_OUTSIDE : rounded;
  });
}

function isInt64(value: number): boolean {
  return Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 63;
}
