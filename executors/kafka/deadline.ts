import { InputError } from '../../src/contract/executor.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import type { KafkaInput } from './input.ts';

const DEFAULT_TIMEOUT_MS = { consumer: 5000, producer: 30_000 };
const LONGEST_GRACE_MS = 1000;

/** The milliseconds under a key. Zero stands for a key that is not set. */
export function millisecondsAt(input: Partial<KafkaInput>, key: 'timeout' | 'waitFor'): number {
  const milliseconds = parseDuration(input[key] || '0');
  if (milliseconds === undefined) throw new InputError(`${key} must be ${DURATION}, not "${input[key]}"`, key);
  return milliseconds;
}

/** The time that a step has. Its signal fires when that is over, or when the run is interrupted. */
export class Deadline {
  readonly timeoutMs: number;
  readonly #started = performance.now();
  readonly #controller = new AbortController();
  readonly #interruption: AbortSignal;
  #timer: NodeJS.Timeout;

  constructor(input: KafkaInput, interruption: AbortSignal) {
    interruption.throwIfAborted();
    this.timeoutMs = millisecondsAt(input, 'timeout') || DEFAULT_TIMEOUT_MS[input.clientType];
    this.#timer = setTimeout(this.#expire, this.timeoutMs);
    this.#interruption = interruption;
    interruption.addEventListener('abort', this.#expire);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get elapsedMs(): number {
    return performance.now() - this.#started;
  }

  /** A consumer may read until the last moment. It then still needs one answer, and to save its position. */
  allowGrace(): void {
    clearTimeout(this.#timer);
    const startGrace = () => {
      this.#timer = setTimeout(this.#expire, LONGEST_GRACE_MS);
    };
    this.#timer = setTimeout(startGrace, Math.max(0, this.timeoutMs - this.elapsedMs));
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#interruption.removeEventListener('abort', this.#expire);
  }

  readonly #expire = () => this.#controller.abort(new Error(`no answer within ${this.timeoutMs / 1000} s`));
}
