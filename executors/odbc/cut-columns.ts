import type { Cell, Column, Table } from './messages.ts';

/** SQL_LONGVARCHAR, SQL_LONGVARBINARY and SQL_WLONGVARCHAR, which are read piece by piece. */
const LONG_TYPES = [-1, -4, -10];
/** How many bytes the odbc package sets aside for each character of a column's size. */
const BYTES_PER_CHARACTER = 4;

/** The columns with a cut value. The odbc package makes room for the declared size, and silently cuts what is longer. */
export function cutColumnsOf({ columns, rows }: Table): Column[] {
  return columns.filter(({ dataType, columnSize }, index) => {
    const isReadWhole = columnSize === 0 || LONG_TYPES.includes(dataType);
    return !isReadWhole && rows.some((row) => overflows(row[index], columnSize));
  });
}

function overflows(cell: Cell | null | undefined, size: number): boolean {
  if (cell instanceof ArrayBuffer) return cell.byteLength > size;
  return typeof cell === 'string' && Buffer.byteLength(cell) >= size * BYTES_PER_CHARACTER && [...cell].length > size;
}
