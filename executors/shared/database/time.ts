/** A date and a time of day, kept as text so that no digit is lost and the machine's zone has no say. */
export interface Moment {
  /** `2030-01-31` */
  readonly date: string;
  /** `12:00:00`, or `12:00:00.25` without trailing zeros. */
  readonly clock: string;
  /** Minutes east of UTC, if the text named a zone. */
  readonly offset?: number;
}

const DATE = /(?<date>\d{4}-\d\d-\d\d)/;
const CLOCK = /(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>[.,]\d+)?)?/;
const ZONE = /(?<zone>Z|[+-]\d\d(?::?\d\d)?)/;
const MOMENT = new RegExp(`^${DATE.source}(?:[ T]${CLOCK.source}${ZONE.source}?)?$`);

/** Reads ISO 8601 and SQL's spelling of it. A day or an hour that does not exist gives `undefined`. */
export function parseMoment(text: string): Moment | undefined {
  const { date, hour = '0', minute = '00', second = '00', fraction = '', zone } = MOMENT.exec(text)?.groups ?? {};
  const wholeClock = `${hour.padStart(2, '0')}:${minute}:${second}`;
  const iso = `${date}T${wholeClock}`;
  if (date === undefined || !new Date(`${iso}Z`).toJSON()?.startsWith(iso)) return undefined;
  const clock = wholeClock + fraction.replace(',', '.').replace(/\.?0*$/, '');
  return { date, clock, offset: zone === undefined ? undefined : parseOffset(zone) };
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
