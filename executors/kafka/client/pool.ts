import { createSecureContext } from 'node:tls';
import type { StepContext } from '../../../src/contract/executor.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import type { Settings } from '../settings.ts';
import { Cluster } from './cluster.ts';

/** Lends `work` connections that an earlier step left open, or new ones. `signal` closes them. */
export async function withCluster(
  settings: Settings,
  signal: AbortSignal,
  context: StepContext,
  work: (cluster: Cluster) => Promise<void>,
): Promise<void> {
  const idle = await context.resource<Cluster[]>(`kafka:${JSON.stringify(settings)}`, {
    scope: 'run',
    open: () => [],
    close: closeAll,
  });
  signal.throwIfAborted();
  const cluster = idle.pop() ?? createCluster(settings, context);
  const stop = () => cluster.close(signal.reason);
  signal.addEventListener('abort', stop);
  try {
    await work(cluster);
    if (!signal.aborted) idle.push(cluster);
  } catch (error) {
    // Requests may still be under way, and the next step must not wait behind them.
    cluster.close();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

function createCluster({ addresses, tls, login }: Settings, { env }: StepContext): Cluster {
  const secureContext = tls && createSecureContext({ ca: trustedAuthorities(env) });
  return new Cluster(addresses, { tls: tls && { ...tls, secureContext }, login });
}

function closeAll(clusters: Cluster[]): void {
  for (const cluster of clusters) cluster.close();
}
