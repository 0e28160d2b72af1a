import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { ArgumentError } from '../src/support/errors.ts';
import { compareDecimals, type Decimal, distanceBetween, parseDecimal } from '../src/values/decimal.ts';
import { parseTimestamp } from '../src/values/instant.ts';
import { ExactNumber } from '../src/values/number.ts';
import { invalidArgument, ONE_ARGUMENT, quoted, TWO_ARGUMENTS, textOf, unless, wrongKind } from './subject.ts';

/** A number that is too large or too small to read must not be ordered as if it were text. */
function decimalOf(subject: Subject): Decimal | undefined {
  const decimal = parseDecimal(textOf(subject) ?? '');
  if (decimal || !(subject.value instanceof ExactNumber)) return decimal;
  throw new ArgumentError('the value cannot be compared, since its exponent has more than four digits');
}

/** Numbers are ordered exactly, also when they are held as text. Other texts are ordered byte by byte. */
function orderOf(subject: Subject, bound: string): number | undefined {
  if (subject.value === undefined) return undefined;
  const text = textOf(subject);
  if (text === undefined) return undefined;
  const number = decimalOf(subject);
  if (!number) return Buffer.compare(Buffer.from(text), Buffer.from(bound));
  const limit = parseDecimal(bound);
  return limit && compareDecimals(number, limit);
}

/** For an assertion that holds, although its bound is of another kind than the value. */
function warnOfOrderAsText(subject: Subject, bound: string, context: OperatorContext): void {
  const text = textOf(subject);
  if (subject.value === undefined || text === undefined || decimalOf(subject)) return;
  if (parseDecimal(bound)) context.warn(`the value is not a number, so it was compared with ${bound} as text`);
  const isPhrase = /[a-z]{3}/i.test(bound) && parseTimestamp(bound) === undefined;
  if (isPhrase && parseTimestamp(text) !== undefined) {
    context.warn(`${quoted(bound)} was compared with a time as text; use ShouldHappenBefore or ShouldHappenAfter`);
  }
}

function areReversed(low: string, high: string): boolean {
  const [from, to] = [parseDecimal(low), parseDecimal(high)];
  return from !== undefined && to !== undefined && compareDecimals(from, to) > 0;
}

function bounded(phrase: string, accepts: (order: number) => boolean): Operator {
  return {
    arguments: ONE_ARGUMENT,
    check(subject, [bound = ''], context) {
      const expected = `${phrase} ${bound}`;
      const order = orderOf(subject, bound);
      if (order === undefined) return { expected, note: 'the two cannot be put in order', isWrongKind: true };
      if (!accepts(order)) return { expected };
      warnOfOrderAsText(subject, bound, context);
      return undefined;
    },
  };
}

function between(options: { isInclusive: boolean; isInside: boolean }): Operator {
  const { isInclusive, isInside } = options;
  const phrase = isInside ? 'between' : 'not between';
  const ends = isInclusive ? 'included' : 'excluded';
  return {
    arguments: TWO_ARGUMENTS,
    check(subject, [low = '', high = ''], context) {
      if (areReversed(low, high)) context.warn('the first bound is above the second, so nothing lies between them');
      const fromLow = orderOf(subject, low) ?? Number.NaN;
      const fromHigh = orderOf(subject, high) ?? Number.NaN;
      const isBetween = isInclusive ? fromLow >= 0 && fromHigh <= 0 : fromLow > 0 && fromHigh < 0;
      if (isBetween !== isInside) return { expected: `${phrase} ${low} and ${high}, both ${ends}` };
      for (const bound of [low, high]) warnOfOrderAsText(subject, bound, context);
      return undefined;
    },
  };
}

function closeness(phrase: string, accepts: (order: number) => boolean): Operator {
  return {
    arguments: TWO_ARGUMENTS,
    check(subject, [target = '', delta = '']) {
      const expected = `${phrase} ${delta} from ${target}`;
      const center = parseDecimal(target) ?? invalidArgument(target, 'a number');
      const radius = parseDecimal(delta) ?? invalidArgument(delta, 'a number');
      const number = decimalOf(subject);
      if (!number) return wrongKind(subject, expected, 'a number');
      return unless(accepts(compareDecimals(distanceBetween(number, center), radius)), expected);
    },
  };
}

export const orderOperators: Record<string, Operator> = {
  ShouldBeGreaterThan: bounded('more than', (order) => order > 0),
  ShouldBeGreaterThanOrEqualTo: bounded('at least', (order) => order >= 0),
  ShouldBeLessThan: bounded('less than', (order) => order < 0),
  ShouldBeLessThanOrEqualTo: bounded('at most', (order) => order <= 0),
  ShouldBeBetween: between({ isInclusive: false, isInside: true }),
  ShouldNotBeBetween: between({ isInclusive: false, isInside: false }),
  ShouldBeBetweenOrEqual: between({ isInclusive: true, isInside: true }),
  ShouldNotBeBetweenOrEqual: between({ isInclusive: true, isInside: false }),
  ShouldAlmostEqual: closeness('at most', (order) => order <= 0),
  ShouldNotAlmostEqual: closeness('at least', (order) => order >= 0),
};
