import type { Scalar } from '../../../src/values/value.ts';
import { bytesCell, decimalCell, floatCell } from '../../shared/database/cells.ts';
import { formatAsVenom, parseMoment } from '../../shared/database/time.ts';
import type { Column } from './oracledb.ts';

export function readCell(cell: unknown, { dbTypeName = '' }: Column): Scalar {
  if (typeof cell === 'string') return dbTypeName === 'NUMBER' ? decimalCell(cell.replace(/^(-?)\./, '$10.')) : cell;
  if (typeof cell === 'number') return floatCell(cell);
  if (typeof cell === 'boolean') return cell;
  if (Buffer.isBuffer(cell)) return bytesCell(cell);
  return cell instanceof Date ? timeCell(cell, dbTypeName.endsWith('TIME ZONE')) : JSON.stringify(cell);
}

/** oracledb reads a time without a zone in the machine's, which is undone here. */
function timeCell(date: Date, hasZone: boolean): string {
  const shift = hasZone ? 0 : date.getTimezoneOffset() * 60_000;
  const text = new Date(date.getTime() - shift).toISOString();
  const moment = parseMoment(text);
  return moment ? formatAsVenom(moment, 'UTC') : text;
}
