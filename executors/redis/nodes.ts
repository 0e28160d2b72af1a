import type { StepContext } from '../../src/contract/executor.ts';
import { type Lifecycle, openPool } from '../shared/pool.ts';
import { Connection, type Endpoint } from './connection.ts';
import { stepErrorFrom } from './errors.ts';

const LIFECYCLE: Lifecycle<Connection> = {
  // The server may have closed the connection meanwhile.
  resume: (connection, signal) =>
    connection.waitUntilReady(signal).then(
      () => true,
      () => false,
    ),
  destroy: (connection) => connection.close(),
};

/** The servers that one step talks to: mostly one, but a sentinel or a cluster sends it on to others. */
export interface Nodes {
  readonly signal: AbortSignal;
  connect(endpoint: Endpoint): Promise<Connection>;
}

/** Lends connections from the run's pool. They go back to it if `work` succeeds and leaves them as they were. */
export async function withNodes<Result>(
  context: StepContext,
  { isReusable }: { isReusable: boolean },
  work: (nodes: Nodes) => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  const pool = await openPool('redis', LIFECYCLE, context);
  const taken = new Map<string, Connection>();
  const connect = async (endpoint: Endpoint) => {
    const { server, login, database, tls } = endpoint;
    const key = JSON.stringify([server.name, login, database, tls?.identity]);
    const connection = taken.get(key) ?? (await pool.take(key, signal, () => open(endpoint, signal)));
    taken.set(key, connection);
    return connection;
  };
  let keeps = false;
  try {
    const result = await work({ signal, connect });
    keeps = isReusable;
    return result;
  } finally {
    for (const [key, connection] of taken) {
      if (keeps) pool.keep(key, connection);
      else connection.close();
    }
  }
}

async function open(endpoint: Endpoint, signal: AbortSignal): Promise<Connection> {
  const connection = new Connection(endpoint);
  await connection.waitUntilReady(signal).catch((error: unknown) => {
    throw stepErrorFrom(error, `cannot connect to ${endpoint.server.name}`, 'dialURL');
  });
  return connection;
}
