import { AFTER_HOUR, DATE, readWallClock } from '../../../src/values/instant.ts';

/** A date and a time of day, kept as text so that no digit is lost and the machine's zone has no say. */
export interface Moment {
  /** `2030-01-31` */
  readonly date: string;
  /** `12:00:00`, or `12:00:00.25` without trailing zeros. */
  readonly clock: string;
  /** Minutes east of UTC, if the text named a zone. */
  readonly offset?: number;
}

/** Stricter about zones than an assertion is, since a fixture's text that matches is stored as a time. */
const MOMENT = new RegExp(String.raw`^${DATE}(?:[ T](?<hour>\d\d?)${AFTER_HOUR}(?<zone>Z|[+-]\d\d(?::?\d\d)?)?)?$`);
const AS_VENOM = /^(?<local>\S+ \S+) (?<zone>[+-]\d{4}) (?:[A-Z]+|[+-]\d+)$/;

/** Reads ISO 8601 and SQL's spelling of it. A day or an hour that does not exist gives `undefined`. */
export function parseMoment(text: string): Moment | undefined {
  const parts = MOMENT.exec(text)?.groups;
  const wallClock = parts && readWallClock(parts);
  if (!wallClock) return undefined;
  const { fraction = '', zone } = parts;
  const clock = wallClock.clock + `.${fraction}`.replace(/\.?0*$/, '');
  return { date: wallClock.date, clock, offset: zone === undefined ? undefined : parseOffset(zone) };
}

/** Reads what `formatAsVenom` wrote, which is how a captured cell comes back as an argument. */
export function parseVenomTime(text: string): Moment | undefined {
  const parts = AS_VENOM.exec(text)?.groups;
  return parts && parseMoment(`${parts.local}${parts.zone}`);
}

export function parseOffset(zone: string): number {
  const [, sign, hours = '0', minutes = '0'] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** `+0200`, or `+02:00` with a separator. */
export function formatOffset(offset: number, separator = ''): string {
  const parts = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60];
  return (offset < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(separator);
}

/** Venom shows a time as Go prints it. A zone that has no name repeats its offset. */
export function formatAsVenom({ date, clock, offset = 0 }: Moment, zoneName = formatOffset(offset)): string {
  return `${date} ${clock} ${formatOffset(offset)} ${zoneName}`;
}

/** Milliseconds since 1970, to the second. A moment without a zone counts as UTC. */
export function instantOf({ date, clock, offset = 0 }: Moment): number {
  return Date.parse(`${date}T${clock.slice(0, 8)}Z`) - offset * 60_000;
}
