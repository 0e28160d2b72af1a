import { remembering } from '../../src/support/remember.ts';
import { instantOf, type Moment, parseOffset } from '../shared/database/time.ts';

/** Intl abbreviates a zone only in the locales where the abbreviation is in use. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'ja-JP'];

const formats = new Map<string, Intl.DateTimeFormat>();

function describeZone(timeZone: string, instant: number, locale: string, style: 'short' | 'longOffset'): string {
  const key = `${timeZone} ${locale} ${style}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: style });
  formats.set(key, format);
  return format.formatToParts(instant).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}

function offsetAt(timeZone: string, instant: number): number {
  return isUtc(timeZone) ? 0 : parseOffset(describeZone(timeZone, instant, 'en-US', 'longOffset'));
}

function isUtc(timeZone: string): boolean {
  return timeZone === 'UTC' || timeZone === 'Etc/UTC';
}

export const isKnownZone = remembering((timeZone) => {
  try {
    offsetAt(timeZone, 0);
    return true;
  } catch {
    return false;
  }
});

/** The zone's short name, such as `CEST`, if it has one at that moment and the moment has the zone's offset. */
export function abbreviationOf(timeZone: string, moment: Moment): string | undefined {
  if (!isKnownZone(timeZone) || offsetAt(timeZone, instantOf(moment)) !== (moment.offset ?? 0)) return undefined;
  if (isUtc(timeZone)) return 'UTC';
  for (const locale of LOCALES) {
    const name = describeZone(timeZone, instantOf(moment), locale, 'short');
    if (/^[A-Z]+$/.test(name)) return name;
  }
  return undefined;
}

/** Reads a moment without a zone as local time in this zone. A time that summer time skipped is shifted. */
export function placeInZone(moment: Moment, timeZone: string): Moment {
  const guess = offsetAt(timeZone, instantOf(moment));
  const offset = offsetAt(timeZone, instantOf({ ...moment, offset: guess }));
  return convertToZone({ ...moment, offset }, timeZone);
}

/** The same instant, as the clocks in this zone showed it. */
export function convertToZone(moment: Moment, timeZone: string): Moment {
  const instant = instantOf(moment);
  const offset = offsetAt(timeZone, instant);
  const shown = new Date(instant + offset * 60_000).toISOString();
  return { date: shown.slice(0, 10), clock: shown.slice(11, 19) + moment.clock.slice(8), offset };
}
