import type { Operator, Subject } from '../src/contract/operator.ts';
import { Bytes } from '../src/values/bytes.ts';
import { NIL_LIST } from '../src/values/nil-list.ts';
import { parseInteger } from '../src/values/number.ts';
import { parseBoolean } from '../src/values/text.ts';
import { isMapping, isNumber, keysOf } from '../src/values/value.ts';
import { ANY_WORDS, mappingOf, NO_ARGUMENTS, textOf, unless, wrongKind } from './subject.ts';

function property(expected: string, holds: (subject: Subject) => boolean): Operator {
  return { arguments: NO_ARGUMENTS, check: (subject) => unless(holds(subject), expected) };
}

function truth(wanted: boolean): Operator {
  return {
    arguments: NO_ARGUMENTS,
    check(subject) {
      const actual = truthOf(subject);
      if (actual === undefined) return wrongKind(subject, String(wanted), 'true or false');
      return unless(actual === wanted, String(wanted));
    },
  };
}

function truthOf(subject: Subject): boolean | undefined {
  const { value, origin } = subject;
  if (value === undefined) return false;
  if (origin === 'measure') return value !== 0;
  if (!isNumber(value) || origin === 'variable') return parseBoolean(textOf(subject) ?? '');
  const integer = parseInteger(String(value).replace(/\.0+$/, ''));
  return integer === undefined ? undefined : integer !== 0n;
}

function isNil({ value }: Subject): boolean {
  return value === undefined || value === null || value === NIL_LIST;
}

function isEmpty(subject: Subject): boolean {
  const { value } = subject;
  if (Array.isArray(value)) return value.length === 0;
  if (value instanceof Bytes) return value.buffer.length === 0;
  return isMapping(value) ? keysOf(value).length === 0 : isNil(subject) || value === '';
}

const zeroValue: Operator = {
  arguments: NO_ARGUMENTS,
  check(subject) {
    const { value, origin } = subject;
    const isZero = origin === 'measure' ? value === 0 : origin === 'data' && value === false;
    if (isZero || isNil(subject) || value === '') return undefined;
    const note =
      value === 0 ? 'as in Venom, a 0 in JSON or in a variable does not count; use ShouldEqual 0' : undefined;
    return { expected: 'a zero value', note };
  },
};

export const ShouldExist = property('a value at this path', ({ value }) => value !== undefined);

export const presenceOperators: Record<string, Operator> = {
  ShouldNotExist: { ...property('nothing at this path', ({ value }) => value === undefined), arguments: ANY_WORDS },
  ShouldBeNil: property('null, or nothing at this path', isNil),
  ShouldNotBeNil: property('a value other than null', (subject) => !isNil(subject)),
  ShouldBeEmpty: property('an empty value', isEmpty),
  ShouldNotBeEmpty: property('a value that is not empty', (subject) => !isEmpty(subject)),
  ShouldBeBlank: property('empty text', (subject) => textOf(subject) === ''),
  ShouldNotBeBlank: property('text that is not empty', (subject) => (textOf(subject) ?? '') !== ''),
  ShouldBeZeroValue: zeroValue,
  ShouldBeTrue: truth(true),
  ShouldBeFalse: truth(false),
  ShouldBeArray: property('a list', ({ value }) => Array.isArray(value)),
  ShouldBeMap: property('a mapping', (subject) => mappingOf(subject) !== undefined),
};
