import mysql, { type FieldPacket, type TypeCast } from 'mysql2';
import type { CellReader } from '../../../src/values/json/embedded.ts';
import { ExactNumber, fitsInt64 } from '../../../src/values/number.ts';
import type { Scalar } from '../../../src/values/value.ts';
import { bytesCell, decimalCell } from '../../shared/database/cells.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import { formatAsVenom, parseMoment, parseVenomTime } from '../../shared/database/time.ts';
import { abbreviationOf, convertToZone, placeInZone } from '../zones.ts';
import type { Settings } from './settings.ts';

export type Cell = string | number | Buffer;

const { Types, TypedParameter } = mysql;
const INTEGERS = [Types.TINY, Types.SHORT, Types.INT24, Types.LONG, Types.LONGLONG, Types.YEAR];
const NUMBERS = new Set([...INTEGERS, Types.DECIMAL, Types.NEWDECIMAL, Types.FLOAT, Types.DOUBLE]);
const DATES = new Set([Types.DATE, Types.NEWDATE, Types.DATETIME, Types.TIMESTAMP]);
/** The `decimals` of a column that declares none: FLOAT has this, and FLOAT(10, 2) has 2. */
const ANY_DECIMALS = 31;
const SPELT_BY_SERVER = /^(?:TINY|SHORT|INT24|LONG|LONGLONG|YEAR|FLOAT|DOUBLE)$/;

/** Reads the cells of a statement with parameters, whose numbers come in binary. */
export const castBinary: TypeCast = (field, next) =>
  /^(?:GEOMETRY|VECTOR)$/.test(field.type) ? field.buffer() : next();

/** Reads the cells of plain SQL, whose numbers keep the server's spelling, as they do in Venom. */
export const castText: TypeCast = (field, next) =>
  SPELT_BY_SERVER.test(field.type) ? field.string('ascii') : castBinary(field, next);

export function readCell(cell: Cell, field: FieldPacket, settings: Settings): Scalar {
  if (Buffer.isBuffer(cell)) return bytesCell(cell);
  const { columnType = Types.STRING } = field;
  const text = typeof cell === 'number' ? spellAsServer(cell, field) : cell;
  if (NUMBERS.has(columnType)) return decimalCell(text);
  return DATES.has(columnType) && settings.parsesTime ? timeCell(text, settings.timeZone) : text;
}

/** The text of a BIT(1) is the byte 0 or 1. */
export function findReader({ columnType, columnLength }: FieldPacket): CellReader | undefined {
  return columnType === Types.BIT && columnLength === 1 ? (text) => text !== '\0' : undefined;
}

function spellAsServer(number: number, { columnType, decimals }: FieldPacket): string {
  if (columnType !== Types.FLOAT && columnType !== Types.DOUBLE) return String(number);
  if (decimals < ANY_DECIMALS) return number.toFixed(decimals);
  // The server shows a plain FLOAT with six digits. More would only be noise from widening it.
  return String(columnType === Types.FLOAT ? Number(number.toPrecision(6)) : number);
}

function timeCell(text: string, timeZone: string): string {
  if (text.startsWith('0000-00-00')) return formatAsVenom({ date: '0001-01-01', clock: '00:00:00' }, 'UTC');
  const moment = parseMoment(text);
  if (!moment) return text;
  const placed = placeInZone(moment, timeZone);
  return formatAsVenom(placed, abbreviationOf(timeZone, placed));
}

/** Left to itself, mysql2 sends a number as a double or as text, and the server then compares it inexactly. */
export function toBindable(parameter: Parameter, { parsesTime, timeZone }: Settings) {
  const captured = parsesTime && typeof parameter === 'string' ? parseVenomTime(parameter) : undefined;
  if (captured) {
    const { date, clock } = convertToZone(captured, timeZone);
    return `${date} ${clock}`;
  }
  if (typeof parameter === 'bigint' && fitsInt64(parameter)) return TypedParameter.LONGLONG(parameter);
  const isExact = typeof parameter === 'bigint' || parameter instanceof ExactNumber;
  return isExact ? TypedParameter.NEWDECIMAL(String(parameter)) : parameter;
}
