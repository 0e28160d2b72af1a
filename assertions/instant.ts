import { lazyPackage } from '../src/support/lazy.ts';

const chrono = lazyPackage<typeof import('chrono-node/en')>('chrono-node/en');

const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)$/;
const NANOSECONDS_IN_MILLISECOND = 1_000_000n;

/** Nanoseconds since 1970 for an RFC 3339 time or an English phrase such as `5 minutes ago`. */
export function parseInstant(text: string, now: Date): bigint | undefined {
  const match = RFC_3339.exec(text);
  if (!match) {
    const date = parsePhrase(text.trim().toLowerCase(), now);
    return date && BigInt(date.getTime()) * NANOSECONDS_IN_MILLISECOND;
  }
  const [, clock = '', fraction = '', zone = ''] = match;
  const milliseconds = Date.parse(clock + zone);
  // Date.parse rolls 30 February over into March.
  if (Number.isNaN(milliseconds) || !new Date(`${clock}Z`).toISOString().startsWith(clock)) return undefined;
  return BigInt(milliseconds) * NANOSECONDS_IN_MILLISECOND + BigInt(fraction.padEnd(9, '0').slice(0, 9));
}

function parsePhrase(written: string, now: Date): Date | undefined {
  if (!/^[a-z\d:\s]+$/.test(written)) return undefined;
  // A day of the week on its own is the one that has passed.
  const phrase = written.replace(/^(?=(?:mon|tues|wednes|thurs|fri|satur|sun)day\b)/, 'last ');
  const [found] = chrono().parse(phrase, now);
  if (found?.text !== phrase) return undefined;

  const date = found.date();
  const namesWholeDay = /day|week|tomorrow/.test(phrase) && !/^in |from now/.test(phrase);
  if (namesWholeDay && !found.start.isCertain('hour')) date.setHours(0, 0, 0, 0);
  return date;
}
