import type { Scalar } from '../../../src/values/value.ts';
import { nativeCell } from '../../shared/database/cells.ts';
import { type Parameter, withLongNumberAsText } from '../../shared/database/parameters.ts';
import { formatAsVenom, parseMoment } from '../../shared/database/time.ts';
import type { Cell, Column } from './messages.ts';
import type { StoredTimes } from './stored-times.ts';

/** How Go prints a time, which is how a service with Venom's own driver stores one. */
const GO_TIME = /^(\d{4}-\d\d-\d\d [\d:.]+ [+-]\d{4} \S+) m=[+-][\d.]+$/;

export function readCell(cell: Cell, { type }: Column, times: StoredTimes): Scalar {
  if (typeof cell !== 'string') return nativeCell(cell);
  if (!/^(?:date|datetime|timestamp)$/i.test(type ?? '')) return cell;
  const shown = timeCell(cell);
  times.remember(shown, cell);
  return shown;
}

function timeCell(text: string): string {
  const moment = parseMoment(text);
  return moment ? formatAsVenom(moment, moment.offset ? undefined : 'UTC') : text.replace(GO_TIME, '$1');
}

export function toBindable(parameter: Parameter): Cell | null {
  const bindable = withLongNumberAsText(parameter);
  return typeof bindable === 'boolean' ? BigInt(bindable) : bindable;
}
