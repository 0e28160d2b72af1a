import type { SlowCase } from '../../contract/reporter.ts';

const SLOW_SECONDS = 30;

/** Names work that goes on for long, so that a log of a run that hangs says where. */
export async function namingIfSlow<Result>(
  which: Omit<SlowCase, 'seconds'>,
  announce: ((slow: SlowCase) => void) | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  // The timer must not keep the process alive, or a step that nothing can answer would go unnoticed until it fires.
  const timer = setTimeout(() => announce?.({ ...which, seconds: SLOW_SECONDS }), SLOW_SECONDS * 1000).unref();
  try {
    return await work();
  } finally {
    clearTimeout(timer);
  }
}
