import { ExactNumber } from '../../../src/values/number.ts';
import type { Scalar } from '../../../src/values/value.ts';
import { bytesCell, floatCell, integerCell } from '../cells.ts';
import { fitsInt64, type Parameter } from '../parameters.ts';
import { formatAsVenom, parseMoment } from '../time.ts';
import type { Cell } from './messages.ts';

/** How Go prints a time, which is how a service with Venom's own driver stores one. */
const GO_TIME = /^(\d{4}-\d\d-\d\d [\d:.]+ [+-]\d{4} \S+) m=[+-][\d.]+$/;

export function readCell(cell: Cell, { type }: { type: string | null }): Scalar {
  if (typeof cell === 'bigint') return integerCell(String(cell));
  if (typeof cell === 'number') return floatCell(cell);
  if (typeof cell !== 'string') return bytesCell(cell);
  return /^(?:date|datetime|timestamp)$/i.test(type ?? '') ? timeCell(cell) : cell;
}

function timeCell(text: string): string {
  const moment = parseMoment(text);
  return moment ? formatAsVenom(moment, moment.offset ? undefined : 'UTC') : text.replace(GO_TIME, '$1');
}

/** A number that SQLite has no type for goes as text, so that a text column keeps its digits. */
export function toBindable(parameter: Parameter): Cell | null {
  if (typeof parameter === 'boolean') return BigInt(parameter);
  const isTooLong = parameter instanceof ExactNumber || (typeof parameter === 'bigint' && !fitsInt64(parameter));
  return isTooLong ? String(parameter) : parameter;
}
