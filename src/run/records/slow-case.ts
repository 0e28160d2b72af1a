import type { SlowCase } from '../../contract/reporter.ts';
import { now } from '../../support/clock.ts';

const SLOW_SECONDS = 30;

type Work = Omit<SlowCase, 'seconds'>;

/** Names work that goes on for long, so that a log of a run that hangs says where. One timer serves all cases. */
export class SlowCaseWatch {
  readonly #announce: ((slow: SlowCase) => void) | undefined;
  /** When each piece of work will be slow, earliest first. */
  readonly #dueTimes = new Map<Work, number>();
  #hasTimer = false;

  constructor(announce: ((slow: SlowCase) => void) | undefined) {
    this.#announce = announce;
  }

  watch<Result>(work: Work, perform: () => Promise<Result>): Promise<Result> {
    this.#dueTimes.set(work, now() + SLOW_SECONDS * 1000);
    if (!this.#hasTimer) this.#checkAfter(SLOW_SECONDS * 1000);
    return perform().finally(() => this.#dueTimes.delete(work));
  }

  #checkAfter(milliseconds: number): void {
    this.#hasTimer = true;
    // The timer must not keep the process alive, or a step that nothing can answer would go unnoticed until it fires.
    setTimeout(() => this.#check(), milliseconds).unref();
  }

  #check(): void {
    this.#hasTimer = false;
    for (const [work, dueTime] of this.#dueTimes) {
      if (dueTime > now()) {
        this.#checkAfter(dueTime - now());
        return;
      }
      this.#dueTimes.delete(work);
      this.#announce?.({ ...work, seconds: SLOW_SECONDS });
    }
  }
}
