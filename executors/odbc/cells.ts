import type { Scalar } from '../../src/values/value.ts';
import { bytesCell, floatCell, integerCell } from '../sql/cells.ts';
import type { Cell } from './messages.ts';

export function readCell(cell: Cell): Scalar {
  if (typeof cell === 'bigint') return integerCell(String(cell));
  if (typeof cell === 'number') return floatCell(cell);
  return typeof cell === 'object' ? bytesCell(Buffer.from(cell)) : cell;
}
