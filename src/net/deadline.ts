import { now } from '../support/clock.ts';

export interface Limits {
  readonly signal?: AbortSignal;
  /** 0 is no limit. */
  readonly timeoutMs?: number;
  /** Makes the reason for the abort when the time is up, in place of "no answer within 5 s". */
  readonly timeoutError?: (timeoutMs: number) => Error;
}

/** A signal that fires when the time is up, or with the signal in its limits. Cancel it once the work has ended. */
export class Deadline {
  /** 0 is no limit. */
  readonly timeoutMs: number;
  readonly #limits: Limits;
  readonly #started = now();
  readonly #controller = new AbortController();
  #timer: NodeJS.Timeout | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.timeoutMs = limits.timeoutMs ?? 0;
    if (this.timeoutMs) this.#timer = setTimeout(this.#expire, this.timeoutMs);
    if (limits.signal?.aborted) this.#forwardAbort();
    else limits.signal?.addEventListener('abort', this.#forwardAbort);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get elapsedMs(): number {
    return now() - this.#started;
  }

  /** Lets the signal fire that much after the time is up, for work that uses all of its time and must then finish. */
  allowGrace(graceMs: number): void {
    if (!this.timeoutMs) return;
    clearTimeout(this.#timer);
    // Two timers, since the sum may be more than one timer can hold.
    const startGrace = () => {
      this.#timer = setTimeout(this.#expire, graceMs);
    };
    this.#timer = setTimeout(startGrace, Math.max(0, this.timeoutMs - this.elapsedMs));
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#limits.signal?.removeEventListener('abort', this.#forwardAbort);
  }

  readonly #expire = () => this.#controller.abort((this.#limits.timeoutError ?? noAnswerError)(this.timeoutMs));
  readonly #forwardAbort = () => this.#controller.abort(this.#limits.signal?.reason);
}

/**
 * Waits for work until a signal fires or the time is up. The work gets a signal that tells it of either.
 * Work that must be waited for until it has stopped takes the signal of a `Deadline` instead.
 */
export async function within<Result>(limits: Limits, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  limits.signal?.throwIfAborted();
  const deadline = new Deadline(limits);
  const { signal } = deadline;
  const stopped = new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  try {
    return await Promise.race([stopped, work(signal)]);
  } finally {
    deadline.cancel();
  }
}

/** Whether work that is under way ends in time. It is not stopped if it does not, and its failure is passed on. */
export function endsWithin(timeoutMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, timeoutMs, false);
    work.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
  });
}

function noAnswerError(timeoutMs: number): Error {
  return Object.assign(new Error(`no answer within ${timeoutMs / 1000} s`), { code: 'TIMEOUT' });
}
