import type { FieldPacket, ResultSetHeader } from 'mysql2';
import type { Answer, Rows } from '../../shared/database/answer.ts';
import { toRows } from '../../shared/database/cells.ts';
import { wordsOfStatements } from '../statements.ts';
import { changesRows } from '../writes.ts';
import { type Cell, findReader, readCell } from './cells.ts';
import type { Settings } from './settings.ts';

type Result = (Cell | null)[][] | ResultSetHeader;

/** What mysql2 gives for one statement, or lists of that for several statements or a CALL. */
export interface Reply {
  readonly result: unknown;
  readonly fields?: unknown[];
}

/** The rows are those of the first result that has columns. */
export function toAnswer(sql: string, { result, fields }: Reply, settings: Settings): Answer {
  const isSeveral = Array.isArray(result) && fields?.some((item) => item === undefined || Array.isArray(item));
  const results = (isSeveral ? result : [result]) as Result[];
  const index = results.findIndex(Array.isArray);
  const [table, columns] = [results[index], (isSeveral ? fields?.[index] : fields) as FieldPacket[]];
  const rows = Array.isArray(table) ? readRows(table, columns, settings) : { rows: [] };
  return { ...rows, affected: countAffected(sql, results) };
}

function readRows(rows: (Cell | null)[][], fields: FieldPacket[], settings: Settings): Rows {
  const columns = fields.map((field) => ({
    field,
    name: settings.prefixesTable && field.table ? `${field.table}.${field.name}` : field.name,
  }));
  return toRows(
    { columns, rows },
    (cell, { field }) => readCell(cell, field, settings),
    ({ field }) => findReader(field),
  );
}

/** The server also counts the rows that an ALTER TABLE copies, and gives no count beside those of a RETURNING. */
function countAffected(sql: string, results: readonly Result[]): number {
  const statements = wordsOfStatements(sql, 'mysql');
  const counts = results.map((result, index) => {
    const words = statements.length === results.length ? statements[index] : undefined;
    if (Array.isArray(result)) return words && changesRows(words) ? result.length : 0;
    return words && /^(?:CREATE|ALTER|DROP|SELECT)\b/.test(words) ? 0 : Number(result.affectedRows);
  });
  return counts.reduce((sum, count) => sum + count, 0);
}
