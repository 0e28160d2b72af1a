import { ArgumentError } from '../../support/errors.ts';
import { compareDecimals, parseDecimal } from '../decimal.ts';
import { parseInstant, parseTimestamp } from '../instant.ts';
import { formatJson } from '../json/format.ts';
import { toText } from '../text.ts';
import { isNumber, type Value } from '../value.ts';
import { incomparable, type Rule, unlike } from './rule.ts';

interface Bound {
  readonly noun: string;
  /** Negative, zero or positive, as the value is below, at or above the bound, if the two can be compared. */
  orderOf(value: Value | undefined): number | undefined;
}

export function comparison(name: string, sign: string, holds: (order: number) => boolean): Rule {
  return (argument, place) => {
    const bound = numberBound(argument) ?? timeBound(argument);
    if (!bound) throw new ArgumentError(`${name} takes a number or a time, not ${formatJson(argument)}`);
    const order = bound.orderOf(place.value);
    if (order !== undefined && holds(order)) return [];
    const expected = `${bound.noun} ${sign} ${toText(argument)}`;
    return [order === undefined ? incomparable(place, expected) : unlike(place, expected)];
  };
}

/** A bound in quotes also takes digits in quotes, which is how headers and SQL's decimals come. */
function numberBound(argument: Value): Bound | undefined {
  const decimalOf = (value: Value | undefined) =>
    isNumber(value) || (typeof value === 'string' && typeof argument === 'string')
      ? parseDecimal(String(value))
      : undefined;
  const bound = decimalOf(argument);
  if (!bound) return undefined;
  return {
    noun: 'a number',
    orderOf(value) {
      const number = decimalOf(value);
      return number && compareDecimals(number, bound);
    },
  };
}

/** Only the bound may be a phrase such as `now`. In data, that is a word. */
function timeBound(argument: Value): Bound | undefined {
  const bound = typeof argument === 'string' ? parseInstant(argument, new Date()) : undefined;
  if (bound === undefined) return undefined;
  return {
    noun: 'a time',
    orderOf(value) {
      const time = typeof value === 'string' ? parseTimestamp(value) : undefined;
      return time === undefined ? undefined : Number(time - bound);
    },
  };
}
