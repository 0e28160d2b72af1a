import type { FieldPacket } from 'mysql2';
import type { Mapping } from '../../../src/values/value.ts';
import { rowOf } from '../../shared/database/cells.ts';
import { type Cell, readCell } from './cells.ts';
import type { Settings } from './settings.ts';

/** Several statements, or a CALL, give a list of results. The first that has columns counts. */
export function firstRowsOf(result: unknown, fields: readonly unknown[] | undefined, settings: Settings): Mapping[] {
  if (!fields || !Array.isArray(result)) return [];
  const isSeveral = fields.some((item) => item === undefined || Array.isArray(item));
  if (!isSeveral) return rowsOf(result, fields as FieldPacket[], settings);
  const index = fields.findIndex(Array.isArray);
  return index < 0 ? [] : rowsOf(result[index], fields[index] as FieldPacket[], settings);
}

function rowsOf(rows: (Cell | null)[][], fields: FieldPacket[], settings: Settings): Mapping[] {
  const columns = fields.map((field) => ({
    field,
    name: settings.prefixesTable && field.table ? `${field.table}.${field.name}` : field.name,
  }));
  return rows.map((row) => rowOf(columns, row, (cell, { field }) => readCell(cell, field, settings)));
}
