import { isUtf8 } from 'node:buffer';
import { embeddingJson } from '../../../src/values/json/embedded.ts';
import { ExactNumber } from '../../../src/values/number.ts';
import { type Mapping, mappingOf, type Scalar } from '../../../src/values/value.ts';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** A row as a mapping by column name. Of two columns with one name, the later wins. */
export function rowOf<Column extends { name: string }, Cell>(
  columns: readonly Column[],
  cells: readonly (Cell | null)[],
  read: (cell: Cell, column: Column) => Scalar,
): Mapping {
  const entries = columns.map((column, index) => {
    const cell = cells[index] ?? null;
    return [column.name, cell === null ? null : read(cell, column)] as const;
  });
  return embeddingJson(mappingOf(entries));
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
