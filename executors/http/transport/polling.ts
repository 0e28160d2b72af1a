import { availableParallelism } from 'node:os';
import { now } from '../../../src/support/clock.ts';
import { once } from '../../../src/support/remember.ts';

/** The longest that polling lasts, and the longest that a server may have taken for it to be tried again. */
const QUICK_MS = 1;

/** With one core, polling would keep a server on this machine from answering. */
const hasSpareCore = once(() => availableParallelism() > 1);

/**
 * Keeps the event loop turning while a quick server answers. Waking a core that has gone to sleep is slow,
 * most of all on a virtual machine: it costs a long run against a local server a tenth of its time.
 */
export class AnswerPolling {
  #askedAt = 0;
  #wasQuick = false;
  #turn: NodeJS.Immediate | undefined;

  start(): void {
    this.#askedAt = now();
    if (this.#wasQuick && hasSpareCore()) this.#poll();
  }

  stop(): void {
    this.#wasQuick = this.#isEarly();
    clearImmediate(this.#turn);
  }

  #isEarly(): boolean {
    return now() - this.#askedAt < QUICK_MS;
  }

  readonly #poll = (): void => {
    if (this.#isEarly()) this.#turn = setImmediate(this.#poll);
  };
}
