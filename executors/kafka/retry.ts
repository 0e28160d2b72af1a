import { setTimeout as sleep } from 'node:timers/promises';
import { BrokerError } from './errors.ts';

const PAUSE_MS = { changing: 50, unreachable: 250 };
const RECONNECTIONS = 3;

/** Tries again while the cluster is changing, and a few times when a broker is out of reach. */
export async function withRetries<Result>(signal: AbortSignal, attempt: () => Promise<Result>): Promise<Result> {
  let reconnections = 0;
  let lastError: BrokerError | undefined;
  while (true) {
    try {
      return await attempt();
    } catch (error) {
      // What used up the time says more than that it ran out.
      if (signal.aborted) throw lastError ?? error;
      if (!(error instanceof BrokerError) || error.outlook === 'final') throw error;
      if (error.outlook === 'unreachable' && ++reconnections > RECONNECTIONS) throw error;
      lastError = error;
      await sleep(PAUSE_MS[error.outlook], undefined, { signal }).catch(() => Promise.reject(error));
    }
  }
}
