import type { Scalar } from '../../src/values/value.ts';
import { bytesCell, floatCell, integerCell } from '../shared/database/cells.ts';
import type { Cell, Column, Table } from './messages.ts';

/** SQL_LONGVARCHAR, SQL_LONGVARBINARY and SQL_WLONGVARCHAR, which are read piece by piece. */
const LONG_TYPES = [-1, -4, -10];
/** What the package sets aside for each character of a column's size. */
const BYTES_PER_CHARACTER = 4;

export function readCell(cell: Cell): Scalar {
  if (typeof cell === 'bigint') return integerCell(String(cell));
  if (typeof cell === 'number') return floatCell(cell);
  return typeof cell === 'object' ? bytesCell(Buffer.from(cell)) : cell;
}

/** The package makes room for a column's declared size, and says nothing when a value does not fit. */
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
