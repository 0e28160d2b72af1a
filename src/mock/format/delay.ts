import { LONGEST_TIMER } from '../../values/duration.ts';
import { isMapping, isNumber, type Mapping } from '../../values/value.ts';
import type { Field } from './field.ts';

/** The bounds of a delay, in milliseconds. */
export interface Delay {
  readonly min: number;
  readonly max: number;
}

export const NO_DELAY: Delay = { min: 0, max: 0 };

const NANOSECONDS_IN_MS = 1e6;
const UNITS: Record<string, number> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const PART = /(\d+\.?\d*|\.\d+)(ns|us|µs|ms|s|m|h)/g;

export function readDelay(field: Field): Delay {
  if (!isMapping(field.value)) return { min: readTime(field), max: readTime(field) };
  field.allowOnly(['min', 'max']);
  const [min, max] = [readTime(field.get('min')), readTime(field.get('max'))];
  return max < min ? field.fail('the max of a delay must not be less than its min') : { min, max };
}

export function delayData({ min, max }: Delay): Mapping {
  const bounds = Object.entries({ min, max }).filter(([, time]) => time > 0);
  return Object.fromEntries(bounds.map(([name, time]) => [name, Math.round(time * NANOSECONDS_IN_MS)]));
}

export function drawDelay({ min, max }: Delay): number {
  return Math.min(LONGEST_TIMER, min + Math.random() * (max - min));
}

/** Reads a duration as Go writes it, or a number of nanoseconds, which is how Smocker exports it. */
function readTime(field: Field): number {
  const text = field.text();
  if (text === '0' || (isNumber(field.value) && Number(text) >= 0)) {
    const time = Number(text) / NANOSECONDS_IN_MS;
    if (time > 0 && time < 1) field.doubt(`a bare number is nanoseconds; give it a unit, as in ${text}ms`);
    return time;
  }
  if (text.replace(PART, '') !== '') field.expected('a time such as 250ms or 1m30s');
  return [...text.matchAll(PART)].reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (UNITS[unit] ?? 0), 0);
}
