interface Limits {
  readonly signal?: AbortSignal;
  /** 0 is no limit. */
  readonly timeoutMs?: number;
}

/** Waits for work until a signal fires or the time is up. The work gets a signal that tells it of either. */
export async function within<Result>(limits: Limits, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const { signal, timeoutMs } = limits;
  signal?.throwIfAborted();
  const controller = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    controller.signal.addEventListener('abort', () => reject(controller.signal.reason));
  });
  const forward = () => controller.abort(signal?.reason);
  const timer = timeoutMs ? setTimeout(() => controller.abort(timedOut(timeoutMs)), timeoutMs) : undefined;
  signal?.addEventListener('abort', forward);
  try {
    return await Promise.race([stopped, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', forward);
  }
}

function timedOut(timeoutMs: number): Error {
  return Object.assign(new Error(`no answer within ${timeoutMs / 1000} s`), { code: 'TIMEOUT' });
}
