import { isUtf8 } from 'node:buffer';
import { type CellReader, offeringReadings } from '../../../src/values/json/embedded.ts';
import { ExactNumber } from '../../../src/values/number.ts';
import { mappingOf, type Scalar } from '../../../src/values/value.ts';
import { withhold } from '../../../src/values/withheld.ts';
import { describeRepeatedColumn, type Rows } from './answer.ts';
import type { Table } from './host/messages.ts';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** Rows as mappings by column name. Of two columns with one name, the later wins. */
export function toRows<Column extends { name: string }, Cell>(
  { columns, rows }: Table<Column, Cell>,
  read: (cell: Cell, column: Column) => Scalar,
  findReader?: (column: Column) => CellReader | undefined,
): Rows {
  const readers = new Map<string, CellReader>();
  for (const [name, column] of new Map(columns.map((column) => [column.name, column]))) {
    const reader = findReader?.(column);
    if (reader) readers.set(name, reader);
  }
  const names = columns.map(({ name }) => name);
  const repeatedColumns = [...new Set(names.filter((name, index) => names.indexOf(name) < index))];

  const toRow = (cells: readonly (Cell | null)[]) => {
    const entries = columns.map((column, index) => {
      const cell = cells[index] ?? null;
      return [column.name, cell === null ? null : read(cell, column)] as const;
    });
    const row = offeringReadings(mappingOf(entries), readers);
    for (const name of repeatedColumns) withhold(row, [name], { reason: describeRepeatedColumn(name) });
    return row;
  };
  return { rows: rows.map(toRow), repeatedColumns, hasReaders: readers.size > 0 };
}

export function integerCell(digits: string): Scalar {
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : new ExactNumber(digits);
}

/** Keeps the digits as the server wrote them. What JSON cannot spell, such as `NaN` or `007`, stays text. */
export function decimalCell(digits: string): Scalar {
  return JSON_NUMBER.test(digits) ? new ExactNumber(digits) : digits;
}

export function floatCell(number: number): Scalar {
  if (Number.isFinite(number)) return number;
  if (Number.isNaN(number)) return 'NaN';
  return number > 0 ? '+Inf' : '-Inf';
}

/** A cell as a native driver hands it over. */
export function nativeCell(cell: boolean | string | number | bigint | Buffer | ArrayBuffer): Scalar {
  if (typeof cell === 'bigint') return integerCell(String(cell));
  if (typeof cell === 'number') return floatCell(cell);
  if (typeof cell !== 'object') return cell;
  return bytesCell(Buffer.isBuffer(cell) ? cell : Buffer.from(cell));
}

/** Bytes that are valid UTF-8 become text, as in Venom. Other bytes are spelt `0x…`, as in a fixture. */
export function bytesCell(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : `0x${bytes.toString('hex')}`;
}
