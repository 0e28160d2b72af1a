import type { Timing } from '../contract/reporter.ts';

/** Starts timing, and returns the function that reads the time so far. */
export function startStopwatch(): () => Timing {
  const start = Date.now();
  const origin = performance.now();
  return () => ({ start, seconds: (performance.now() - origin) / 1000 });
}
