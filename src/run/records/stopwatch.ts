import type { Timing } from '../../contract/reporter.ts';
import { now } from '../../support/clock.ts';

/** Starts timing, and returns the function that reads the time so far. */
export function startStopwatch(): () => Timing {
  const start = Date.now();
  const origin = now();
  return () => ({ start, seconds: (now() - origin) / 1000 });
}
