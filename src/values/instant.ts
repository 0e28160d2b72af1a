import { lazyPackage } from '../support/lazy.ts';

const chrono = lazyPackage<typeof import('chrono-node/en')>('chrono-node/en');

const NANOSECONDS_IN_MILLISECOND = 1_000_000n;
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export const DATE = /(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)/.source;
export const AFTER_HOUR = /:(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?/.source;
const CLOCK = String.raw`(?<hour>\d\d)${AFTER_HOUR}`;
// Go, and so the sql step, prints a zone's name after its offset. A name alone, such as CST, is ambiguous.
const ZONE = /(?:Z| UTC| GMT| ?(?<zoneHours>[+-]\d\d)(?::?(?<zoneMinutes>\d\d))?(?: [A-Za-z]{3,5}| [+-]\d{2,4})?)/
  .source;
const WEEKDAY = /(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.source;
const MONTH = `(?<month>${MONTHS.join('|')})`;

const TIMESTAMPS = [
  // RFC 3339, and the looser spellings of ISO 8601 and SQL.
  `${DATE}(?:[T ]${CLOCK}${ZONE}?)?`,
  // HTTP's `Sun, 06 Nov 1994 08:49:37 GMT`, and its older `Sunday, 06-Nov-94 …` and `Sun Nov  6 08:49:37 1994`.
  String.raw`${WEEKDAY}(?:[a-z]*day)?, (?<day>\d\d?)[ -]${MONTH}[ -](?<year>\d{4}|\d\d) ${CLOCK}${ZONE}`,
  String.raw`${WEEKDAY} ${MONTH}  ?(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`,
].map((format) => new RegExp(`^${format}$`));

/** Nanoseconds since 1970 for a timestamp or an English phrase such as `5 minutes ago`. */
export function parseInstant(text: string, now: Date): bigint | undefined {
  const timestamp = parseTimestamp(text);
  if (timestamp !== undefined) return timestamp;
  const date = parsePhrase(text.trim().toLowerCase(), now);
  return date && BigInt(date.getTime()) * NANOSECONDS_IN_MILLISECOND;
}

/** Nanoseconds since 1970 for a date, with or without a time of day. Without a zone, it is in UTC. */
export function parseTimestamp(text: string): bigint | undefined {
  const parts = TIMESTAMPS.find((format) => format.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const wallClock = readWallClock(parts);
  if (!wallClock) return undefined;
  const { fraction = '', zoneHours = '+00', zoneMinutes = '00' } = parts;
  const milliseconds = Date.parse(`${wallClock.date}T${wallClock.clock}${zoneHours}:${zoneMinutes}`);
  if (Number.isNaN(milliseconds)) return undefined;
  return BigInt(milliseconds) * NANOSECONDS_IN_MILLISECOND + BigInt(fraction.padEnd(9, '0').slice(0, 9));
}

/** `2030-01-31` and `12:00:00` from the groups of a pattern, unless there is no such day or hour. */
export function readWallClock(parts: Record<string, string>): { date: string; clock: string } | undefined {
  const { hour = '00', minute = '00', second = '00' } = parts;
  const [date, clock] = [toIsoDate(parts), `${hour.padStart(2, '0')}:${minute}:${second}`];
  // Date rolls 30 February over into March.
  return new Date(`${date}T${clock}Z`).toJSON()?.startsWith(`${date}T${clock}`) ? { date, clock } : undefined;
}

function toIsoDate({ year = '', month = '', day = '' }: Record<string, string>): string {
  // Two digits are a year from 1970 to 2069, as in cookies.
  const fullYear = year.padStart(4, year < '70' ? '20' : '19');
  const monthNumber = MONTHS.includes(month) ? String(MONTHS.indexOf(month) + 1) : month;
  return `${fullYear}-${monthNumber.padStart(2, '0')}-${day.padStart(2, '0')}`;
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
