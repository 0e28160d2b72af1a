import type { JsonSchema } from 'json-schema-faker';
import { fakeOnce } from '../../values/json-schema/fake.ts';
import { fromPlain } from '../../values/plain.ts';
import { isNumber, type Value } from '../../values/value.ts';
import { fakeInFormat, fakeWord } from './fake-format.ts';
import { fakeNumber } from './fake-number.ts';
import type { Shape } from './shape.ts';

const USUAL_LENGTH = 8;
const MAX_LENGTH = 10_000;
const FORMATS = /^(?:date|time|date-time|duration|ipv6|uuid|json-pointer|regex)$/;

type Random = () => number;

/** Modest values, such as a person would try first: small positive numbers, and short words. */
export function fakeScalar(shape: Shape, random: Random): Value {
  const { type } = shape;
  if (type === 'null') return null;
  if (type === 'boolean') return random() < 0.5;
  if (type === 'integer' || type === 'number') return fakeNumber(shape, random);
  return fakeText(shape, random);
}

export function numbersAt(shape: Shape, keyword: string): number[] {
  return shape.all(keyword).flatMap(({ value }) => (isNumber(value) ? Number(value) : []));
}

function fakeText(shape: Shape, random: Random): Value {
  const minLength = Math.min(MAX_LENGTH, Math.max(0, ...numbersAt(shape, 'minLength')));
  const maxLength = Math.min(...numbersAt(shape, 'maxLength'));
  const length = Math.min(maxLength, Math.max(minLength, USUAL_LENGTH));
  const word = () => fakeWord(length, random);
  const format = shape.first('format')?.text ?? '';
  const pattern = shape.first('pattern')?.text;

  if (pattern !== undefined) {
    const limits = { minLength: Math.max(1, minLength), ...(Number.isFinite(maxLength) && { maxLength }) };
    return generated({ type: 'string', pattern: withAsciiClasses(pattern), ...limits }, random) ?? word();
  }
  const plain = fakeInFormat(format, word, random);
  if (plain !== undefined) return plain;
  return (FORMATS.test(format) ? generated({ type: 'string', format }, random) : undefined) ?? word();
}

/** The generator does not know classes such as `\p{L}`, so it gets the part of each that is ASCII. */
function withAsciiClasses(pattern: string): string {
  const rangeOf = (name: string) => {
    if (name.startsWith('N')) return '0-9';
    return name === 'Lu' ? 'A-Z' : 'a-z';
  };
  return pattern.replace(/\[(?:\\.|[^\]\\])*\]|\\p\{\w+\}/g, (piece) => {
    const ranges = piece.replace(/\\p\{(\w+)\}/g, (_, name) => rangeOf(name));
    return piece.startsWith('[') ? ranges : `[${ranges}]`;
  });
}

/** The generator gives up on some patterns. The caller's substitute is validated like any other made-up value. */
function generated(schema: JsonSchema, random: Random): Value | undefined {
  try {
    return fromPlain(fakeOnce(schema, random));
  } catch {
    return undefined;
  }
}
