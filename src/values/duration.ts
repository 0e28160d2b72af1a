const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export const DURATION_PATTERN = /^(\d*\.?\d+)(ms|s|m|h)?$/;
export const DURATION = 'seconds, or a time such as 250ms, 2s or 1m';

/** The milliseconds in a number of seconds, or in a number with a unit. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = 's'] = DURATION_PATTERN.exec(text) ?? [];
  return amount === undefined ? undefined : Math.min(LONGEST_TIMER, Number(amount) * (MILLISECONDS[unit] ?? 0));
}
