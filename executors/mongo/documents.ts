import type * as Mongodb from 'mongodb';
import { InputError, type Place } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { syntaxErrorIn } from '../../src/values/json/syntax-error.ts';
import { toPlain } from '../../src/values/plain.ts';
import { describeKind, entriesOf, isMapping, isNumber, type Mapping, type Value } from '../../src/values/value.ts';
import { type Bson, isIntegerOf, unwrap } from './wrappers.ts';

export interface WrittenDocument {
  readonly document: Value;
  readonly place: Place;
}

/** A document as it was written: a mapping, or its JSON text. */
export function parseMapping(written: Value, place: Place): Mapping {
  const data = typeof written === 'string' ? parseJson(written) : written;
  if (data === undefined) throw new InputError(`this is not valid JSON: ${syntaxErrorIn(String(written))}`, place);
  if (!isMapping(data)) throw new InputError(`a document is a mapping, and this is ${describeKind(data)}`, place);
  return data;
}

export function documentOf(written: Value, place: Place, bson: Bson): Mongodb.Document {
  return Object.fromEntries(fieldsOf(written, place, bson));
}

/** A document's fields in written order, which an object would not keep for numeric names. */
export function fieldsOf(written: Value, place: Place, bson: Bson): Map<string, unknown> {
  const mapping = parseMapping(written, place);
  try {
    return toFields(mapping, bson);
  } catch (error) {
    throw new InputError(`this is not valid Extended JSON: ${messageOf(error)}`, place);
  }
}

function toFields(mapping: Mapping, bson: Bson): Map<string, unknown> {
  return new Map(entriesOf(mapping).map(([key, item]) => [key, toBson(item, bson)]));
}

/** Converts by hand, since the driver's own parser would round the integers that a double cannot hold. */
function toBson(value: Value, bson: Bson): unknown {
  if (isNumber(value)) return toNumber(String(value), bson);
  if (Array.isArray(value)) return value.map((item) => toBson(item, bson));
  if (!isMapping(value)) return toPlain(value);
  return unwrap(value, bson) ?? toFields(value, bson);
}

function toNumber(digits: string, { Int32, Long, Double }: Bson): unknown {
  if (isIntegerOf(32, digits)) return new Int32(digits);
  return isIntegerOf(64, digits) ? Long.fromString(digits) : new Double(Number(digits));
}
