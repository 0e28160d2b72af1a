import { setTimeout as sleep } from 'node:timers/promises';
import { BrokerError } from './errors.ts';

const PAUSE_MS = { changing: 50, unreachable: 250 };
const MAX_RECONNECTIONS = 3;

/** Tries again while the cluster is changing, and a few times when a broker is out of reach. */
export async function withRetries<Result>(signal: AbortSignal, attempt: () => Promise<Result>): Promise<Result> {
  let reconnections = 0;
  let lastError: BrokerError | undefined;
  while (true) {
    try {
      return await attempt();
    } catch (error) {
      // The error that used up the time says more than the timeout does.
      if (signal.aborted) throw lastError ?? error;
      if (!(error instanceof BrokerError) || error.kind === 'final') throw error;
      if (error.kind === 'unreachable' && ++reconnections > MAX_RECONNECTIONS) throw error;
      lastError = error;
      await sleep(PAUSE_MS[error.kind], undefined, { signal }).catch(() => Promise.reject(error));
    }
  }
}
