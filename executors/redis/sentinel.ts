import { StepError } from '../../src/contract/executor.ts';
import { formatHostAndPort, type HostAndPort } from '../../src/net/host-and-port.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { type Connection, isErrorReply } from './connection.ts';
import type { Nodes } from './nodes.ts';
import type { Target } from './target.ts';

/** Connects to the server that the address names, or to the master that its sentinels name now. */
export async function connectToTarget(target: Target, nodes: Nodes): Promise<Connection> {
  const { servers, sentinel, login, database, tls } = target;
  const problems: string[] = [];
  for (const server of servers) {
    if (!sentinel) return nodes.connect({ server, login, database, tls });
    try {
      const asked = await nodes.connect({ server, login: sentinel.login, database: 0, tls });
      const master = await askForMaster(asked, sentinel.master, nodes.signal);
      const connection = await nodes.connect({ server: master, login, database, tls });
      await refuseReplica(connection, nodes.signal);
      return connection;
    } catch (error) {
      nodes.signal.throwIfAborted();
      problems.push(`${server.name}: ${describeNetworkError(error)}`);
    }
  }
  const message = `no sentinel leads to the master "${sentinel?.master}"; ${problems.join('; ')}`;
  throw new StepError(message, { place: 'dialURL', result: { errcode: '', commands: [] } });
}

async function askForMaster(sentinel: Connection, name: string, signal: AbortSignal): Promise<HostAndPort> {
  const reply = await sentinel.send(['SENTINEL', 'GET-MASTER-ADDR-BY-NAME', name], signal);
  if (!Array.isArray(reply)) throw new Error('it knows no such master');
  const server = { host: String(reply[0]), port: Number(String(reply[1])) };
  return { ...server, name: formatHostAndPort(server) };
}

/** A sentinel may not have learnt of a failover yet, and a replica would answer reads with old data. */
async function refuseReplica(connection: Connection, signal: AbortSignal): Promise<void> {
  const reply = await connection.send(['ROLE'], signal).catch((error: unknown) => {
    // A user may not be allowed to ask.
    if (!isErrorReply(error)) throw error;
  });
  if (Array.isArray(reply) && String(reply[0]) !== 'master')
    throw new Error(`${connection.endpoint.server.name} is no longer the master`);
}
