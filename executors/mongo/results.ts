import { Bytes } from '../../src/values/bytes.ts';
import { fromPlain } from '../../src/values/plain.ts';
import { mappingOf, type Value } from '../../src/values/value.ts';
import { decimalCell, floatCell, integerCell } from '../shared/database/cells.ts';
import type { Bson } from './wrappers.ts';

/** A BSON value as Venom shows it: an id is `ObjectID("…")`, and a date is its milliseconds since 1970. */
export function fromBson(data: unknown, bson: Bson): Value {
  if (typeof data === 'number') return floatCell(data);
  if (typeof data !== 'object' || data === null) return fromPlain(data);
  if (Array.isArray(data)) return data.map((item) => fromBson(item, bson));
  if (data instanceof Date) return data.getTime();
  if (data instanceof bson.BSONValue) return fromSpecial(data, bson);
  const entries: [string, unknown][] = data instanceof Map ? [...data] : Object.entries(data);
  return mappingOf(entries.map(([key, item]) => [key, fromBson(item, bson)]));
}

function fromSpecial(data: object, bson: Bson): Value {
  if (data instanceof bson.ObjectId) return `ObjectID("${data.toHexString()}")`;
  if (data instanceof bson.Timestamp) return { T: data.t, I: data.i };
  if (data instanceof bson.Long) return integerCell(data.toString());
  if (data instanceof bson.Int32 || data instanceof bson.Double) return floatCell(data.value);
  if (data instanceof bson.Decimal128) return decimalCell(data.toString());
  if (data instanceof bson.Binary) return { Subtype: data.sub_type, Data: new Bytes(Buffer.from(data.value())) };
  if (data instanceof bson.BSONRegExp) return { Pattern: data.pattern, Options: data.options };
  if (data instanceof bson.DBRef) return fromBson(data.toJSON(), bson);
  return fromPlain(bson.EJSON.serialize(data));
}
