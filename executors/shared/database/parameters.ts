import { Bytes } from '../../../src/values/bytes.ts';
import { formatJson } from '../../../src/values/json/format.ts';
import { ExactNumber, fitsInt64 } from '../../../src/values/number.ts';
import { countOf } from '../../../src/values/text.ts';
import { isCollection, isNumber, type Value } from '../../../src/values/value.ts';
import { DatabaseError } from './errors.ts';

/** A value to bind. Whole numbers are `bigint`s, so that no database takes them for floating point. */
export type Parameter = null | boolean | string | bigint | number | ExactNumber | Buffer;

export function toParameter(value: Value): Parameter {
  if (isCollection(value)) return formatJson(value);
  if (value instanceof Bytes) return value.buffer;
  return isNumber(value) && /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : value;
}

/** For the drivers without decimals: a number that they would round goes as its digits. */
export function withLongNumberAsText(parameter: Parameter): Exclude<Parameter, ExactNumber> {
  if (parameter instanceof ExactNumber) return String(parameter);
  return typeof parameter === 'bigint' && !fitsInt64(parameter) ? String(parameter) : parameter;
}

/** For the drivers that would bind NULL for a missing value, or drop a spare one. */
export function checkParameterCount(wanted: number, given: number): void {
  if (wanted === given) return;
  const message = `the query has ${countOf(wanted, 'placeholder')}, and args has ${countOf(given, 'value')}`;
  throw new DatabaseError(message, { isMistake: true });
}
