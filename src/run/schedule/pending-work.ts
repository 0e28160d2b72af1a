import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../support/clock.ts';

/** An interval or an open connection never ends, so the wait has a limit. */
const MAX_WAIT_MS = 1000;
const POLL_MS = 5;
/** The standard streams open on first use, and are no work. */
const STREAMS = ['PipeWrap', 'TTYWrap'];

/** The timers, requests and connections that the process has gained since this was created. */
export class PendingWork {
  readonly #before = process.getActiveResourcesInfo();

  /** Gives what a plugin or an app has left running a short time to end, or to fail. */
  async wait(signal: AbortSignal): Promise<void> {
    const end = now() + MAX_WAIT_MS;
    // The first turn of the event loop also brings out a promise that was rejected with nobody to hear of it.
    do await sleep(POLL_MS);
    while (this.#isLeft() && now() < end && !signal.aborted);
  }

  #isLeft(): boolean {
    const active = process.getActiveResourcesInfo();
    const count = (kind: string, kinds: string[]) => kinds.filter((other) => other === kind).length;
    return [...new Set(active)].some(
      (kind) => !STREAMS.includes(kind) && count(kind, active) > count(kind, this.#before),
    );
  }
}
