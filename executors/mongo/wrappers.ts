// Extended JSON wraps a value that JSON lacks in a mapping such as {"$oid": "…"}. The driver's own reader makes 0 of
// "abc", lets integers overflow and reads dates in the machine's zone, so the usual wrappers are read here.
import type * as Mongodb from 'mongodb';
import { toPlain } from '../../src/values/plain.ts';
import { toText } from '../../src/values/text.ts';
import { isMapping, keysOf, type Mapping, type Value } from '../../src/values/value.ts';
import { instantOf, parseMoment } from '../shared/database/time.ts';

export type Bson = typeof Mongodb.BSON;

type Reader = (wrapper: Mapping, bson: Bson) => unknown;

const DOUBLE = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[+-]?Infinity|NaN)$/;
const BASE64 = /^[A-Za-z\d+/_-]*={0,2}$/;

const byDriver: Reader = (wrapper, { EJSON }) =>
  EJSON.deserialize(toPlain(wrapper) as Mongodb.Document, { relaxed: false });

const READERS = new Map<string, Reader>([
  ['$numberInt', ({ $numberInt }, { Int32 }) => new Int32(Number(integerIn($numberInt, 32, '$numberInt')))],
  ['$numberLong', ({ $numberLong }, { Long }) => Long.fromBigInt(integerIn($numberLong, 64, '$numberLong'))],
  ['$numberDouble', ({ $numberDouble }, { Double }) => new Double(doubleIn($numberDouble))],
  ['$numberDecimal', ({ $numberDecimal }, { Decimal128 }) => Decimal128.fromString(toText($numberDecimal))],
  ['$oid', ({ $oid }, { ObjectId }) => ObjectId.createFromHexString(toText($oid))],
  ['$date', ({ $date }) => dateIn($date)],
  ['$binary', binaryIn],
  ...['$uuid', '$symbol', '$code', '$timestamp', '$regularExpression', '$minKey', '$maxKey'].map(
    (key) => [key, byDriver] as const,
  ),
]);

/** The wrappers that may have a second key. */
const SECOND_KEYS: Record<string, string> = { $binary: '$type', $code: '$scope' };

/** Gives `undefined` for a mapping that is no wrapper, and throws for one that is malformed. */
export function unwrap(mapping: Mapping, bson: Bson): unknown {
  const [key = '', ...others] = keysOf(mapping);
  const read = READERS.get(key);
  if (!read) return undefined;
  const stray = others.find((other) => other !== SECOND_KEYS[key]);
  if (stray !== undefined) throw new Error(`${key} cannot have "${stray}" beside it`);
  return read(mapping, bson);
}

export function isIntegerOf(bits: number, digits: string): boolean {
  return /^[+-]?\d+$/.test(digits) && BigInt.asIntN(bits, BigInt(digits)) === BigInt(digits);
}

function integerIn(value: Value | undefined, bits: number, key: string): bigint {
  const digits = toText(value);
  if (!isIntegerOf(bits, digits)) throw new Error(`${key} must be an integer of ${bits} bits, not "${digits}"`);
  return BigInt(digits);
}

function doubleIn(value: Value | undefined): number {
  const text = toText(value);
  if (!DOUBLE.test(text)) throw new Error(`$numberDouble must be a number, not "${text}"`);
  return Number(text);
}

function dateIn(value: Value | undefined): Date {
  const date = new Date(typeof value === 'string' ? millisecondsAt(value) : millisecondsIn(value));
  if (!Number.isNaN(date.getTime())) return date;
  throw new Error(`$date must be a time such as 2030-01-31T12:00:00Z, or milliseconds, not ${toText(value)}`);
}

function millisecondsAt(time: string): number {
  const moment = parseMoment(time);
  if (!moment) return Number.NaN;
  const [, fraction = ''] = moment.clock.split('.');
  return instantOf(moment) + Number(fraction.padEnd(3, '0').slice(0, 3));
}

function millisecondsIn(value: Value | undefined): number {
  const digits = toText(isMapping(value) ? value.$numberLong : value);
  return isIntegerOf(64, digits) ? Number(digits) : Number.NaN;
}

/** Older exports have the base64 directly under `$binary`, and `$type` beside it. */
function binaryIn({ $binary, $type }: Mapping, bson: Bson): unknown {
  const { base64, subType } = isMapping($binary) ? $binary : { base64: $binary, subType: $type };
  const data = typeof base64 === 'string' ? base64.replace(/\s/g, '') : undefined;
  if (data === undefined || !BASE64.test(data)) throw new Error('$binary must hold base64');
  const type = toText(subType) || '00';
  if (!/^[\da-f]{1,2}$/i.test(type)) throw new Error(`the subtype of $binary must be a byte in hex, not "${type}"`);
  return byDriver({ $binary: { base64: data, subType: type } }, bson);
}
