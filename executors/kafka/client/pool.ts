import type { StepContext } from '../../../src/contract/executor.ts';
import { type Lifecycle, openPool } from '../../shared/pool.ts';
import type { Settings } from '../settings.ts';
import { Cluster } from './cluster.ts';

/** A kept cluster needs no check, since it replaces a closed connection when it next needs it. */
const LIFECYCLE: Lifecycle<Cluster> = { destroy: (cluster) => cluster.close() };

/** Lends `work` connections that an earlier step left open, or new ones. `signal` closes them. */
export async function withCluster(
  settings: Settings,
  signal: AbortSignal,
  context: StepContext,
  work: (cluster: Cluster) => Promise<void>,
): Promise<void> {
  const pool = await openPool('kafka', LIFECYCLE, context);
  const key = JSON.stringify({ ...settings, tls: settings.tls?.identity });
  const cluster = await pool.take(key, signal, () => new Cluster(settings));
  const stop = () => cluster.close(signal.reason);
  signal.addEventListener('abort', stop);
  try {
    signal.throwIfAborted();
    await work(cluster);
    if (!signal.aborted) pool.keep(key, cluster);
  } catch (error) {
    // Requests may still be under way, and the next step must not wait behind them.
    cluster.close();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
  }
}
