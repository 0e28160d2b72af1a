import { floorDivide, parseDecimal } from '../../values/decimal.ts';
import { parseTimestamp } from '../../values/instant.ts';
import { type Helper, helper, type Operand } from '../operand.ts';

// Times are counted in nanoseconds since 1970.
const MILLISECOND = 1_000_000n;
const SECOND = 1000n * MILLISECOND;
const UNITS: Record<string, bigint> = {
  ms: MILLISECOND,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
  d: 86_400n * SECOND,
};
const AMOUNT = /(\d*\.?\d+)(ms|s|m|h|d)/g;
const OFFSET = new RegExp(`^[+-]?(?:${AMOUNT.source})+$`);

const FORMATS = new Map<string, (time: bigint) => Operand>([
  ['unix', (time) => floorDivide(time, SECOND)],
  ['unixMilli', (time) => floorDivide(time, MILLISECOND)],
  ['date', (time) => toDate(time).toISOString().slice(0, 10)],
  ['http', (time) => toDate(time).toUTCString()],
]);

export const timeHelpers: Record<string, Helper> = {
  timeNow: helper([], () => formatRfc3339(BigInt(Date.now()) * MILLISECOND)),
  timeAdd: helper(['text', 'text'], (offset, time) => formatRfc3339(readTime(time) + readOffset(offset))),
  timeFormat: helper(['text', 'text'], (name, time) => {
    const format = FORMATS.get(name);
    if (!format) throw new Error(`unknown format "${name}"; there are ${[...FORMATS.keys()].join(', ')}`);
    return format(readTime(time));
  }),
};

/** Seconds since 1970 have 9 or 10 digits. Milliseconds, or a date such as 20300131, must not pass for them. */
function readTime(text: string): bigint {
  const time = /^\d{9,10}$/.test(text) ? BigInt(text) * SECOND : parseTimestamp(text);
  if (time === undefined)
    throw new Error(`expected a time such as 2030-01-31T12:00:00Z, or seconds since 1970, got "${text}"`);
  return time;
}

function readOffset(text: string): bigint {
  if (!OFFSET.test(text)) throw new Error(`expected an offset such as "-1h30m", in ms, s, m, h or d, got "${text}"`);
  let total = 0n;
  for (const [, amount = '', unit = ''] of text.matchAll(AMOUNT)) {
    const { units = 0n, exponent = 0 } = parseDecimal(amount) ?? {};
    total += (units * (UNITS[unit] ?? 0n)) / 10n ** BigInt(-exponent);
  }
  return text.startsWith('-') ? -total : total;
}

function formatRfc3339(time: bigint): string {
  const nanoseconds = time - floorDivide(time, SECOND) * SECOND;
  const fraction = `.${String(nanoseconds).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${toDate(time).toISOString().slice(0, 19)}${fraction}Z`;
}

function toDate(time: bigint): Date {
  const date = new Date(Number(floorDivide(time, MILLISECOND)));
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) throw new Error('the time is outside the years 0 to 9999');
  return date;
}
