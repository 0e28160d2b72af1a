import pg from 'pg';
import type { CellReader } from '../../../src/values/json/embedded.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import type { Scalar } from '../../../src/values/value.ts';
import { bytesCell, decimalCell, floatCell, integerCell } from '../../shared/database/cells.ts';
import { formatAsVenom, parseMoment } from '../../shared/database/time.ts';
import { abbreviationOf } from '../zones.ts';
import { parseArray } from './arrays.ts';
import type { ArrayType } from './types.ts';

type Reader = (text: string, timeZone: string) => Scalar;

const { builtins } = pg.types;

export const JSON_TYPES = new Set<number>([builtins.JSON, builtins.JSONB]);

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

export function arrayReader({ itemTypeId, delimiter }: ArrayType, timeZone: string): CellReader {
  const readItem = (text: string) =>
    JSON_TYPES.has(itemTypeId) ? (parseJson(text) ?? null) : readCell(text, itemTypeId, timeZone);
  return (text) => parseArray(text, delimiter, readItem);
}
