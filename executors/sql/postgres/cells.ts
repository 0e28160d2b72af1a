import pg from 'pg';
import type { Scalar } from '../../../src/values/value.ts';
import { bytesCell, decimalCell, floatCell, integerCell } from '../../shared/database/cells.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import { formatAsVenom, parseMoment } from '../../shared/database/time.ts';
import { abbreviationOf } from '../zones.ts';

type Reader = (text: string, timeZone: string) => Scalar;

const { builtins } = pg.types;

const READERS = new Map<number, Reader>([
  [builtins.BOOL, (text) => text === 't'],
  [builtins.INT2, integerCell],
  [builtins.INT4, integerCell],
  [builtins.INT8, integerCell],
  [builtins.NUMERIC, decimalCell],
  [builtins.FLOAT4, (text) => floatCell(Number(text))],
  [builtins.FLOAT8, (text) => floatCell(Number(text))],
  [builtins.BYTEA, (text) => bytesCell(pg.types.getTypeParser(builtins.BYTEA)(text))],
  [builtins.DATE, (text) => timestampCell(text)],
  [builtins.TIMESTAMP, (text) => timestampCell(text)],
  [builtins.TIMESTAMPTZ, timestampCell],
  [builtins.TIME, timeOfDayCell],
  [builtins.TIMETZ, timeOfDayCell],
]);

/** The value of a cell, given the server's text for it. Most types are just that text. */
export function readCell(text: string, typeId: number, timeZone: string): Scalar {
  const read = READERS.get(typeId);
  return read ? read(text, timeZone) : text;
}

/** A value that is no plain date, such as `infinity`, keeps the server's text. */
function timestampCell(text: string, timeZone?: string): string {
  const moment = parseMoment(text);
  return moment ? formatAsVenom(moment, timeZone && abbreviationOf(timeZone, moment)) : text;
}

/** Venom puts a time of day on the first day of the year 0. */
function timeOfDayCell(text: string): string {
  const moment = parseMoment(text.startsWith('24') ? `0000-01-02 00${text.slice(2)}` : `0000-01-01 ${text}`);
  return moment ? formatAsVenom(moment, moment.offset ? undefined : 'UTC') : text;
}

/** Every parameter but bytes is sent as text. A number is spelt without an exponent, which a text column would keep. */
export function toBindable(parameter: Parameter): string | Buffer | null {
  if (parameter === null || Buffer.isBuffer(parameter)) return parameter;
  const text = String(parameter);
  if (typeof parameter !== 'number' || !text.includes('e')) return text;
  return parameter.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}
