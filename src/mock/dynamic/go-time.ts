const LAYOUT = /January|Jan|Monday|Mon|MST|2006|[-Z]07:?00|\.000|0[1-6]|15|PM|[12]/g;

/** Prints a time, in UTC, after one of Go's layouts, which spell out 2 January 2006, 15:04:05. */
export function formatGoTime(layout: string, date: Date): string {
  const [year = '', month = '', day = '', hour = '', minute = '', second = '', milliseconds = ''] = date
    .toISOString()
    .split(/\D/);
  const name = (options: Intl.DateTimeFormatOptions) => date.toLocaleString('en', { ...options, timeZone: 'UTC' });
  const parts: Record<string, () => string> = {
    January: () => name({ month: 'long' }),
    Jan: () => name({ month: 'short' }),
    Monday: () => name({ weekday: 'long' }),
    Mon: () => name({ weekday: 'short' }),
    MST: () => 'UTC',
    PM: () => (Number(hour) < 12 ? 'AM' : 'PM'),
    '2006': () => year,
    '06': () => year.slice(2),
    '01': () => month,
    '1': () => String(Number(month)),
    '02': () => day,
    '2': () => String(Number(day)),
    '15': () => hour,
    '03': () => String(Number(hour) % 12 || 12).padStart(2, '0'),
    '04': () => minute,
    '05': () => second,
    '.000': () => `.${milliseconds}`,
    '-0700': () => '+0000',
    '-07:00': () => '+00:00',
  };
  return layout.replace(LAYOUT, (part) => parts[part]?.() ?? 'Z');
}
