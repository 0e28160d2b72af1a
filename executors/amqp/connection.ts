import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { AmqpError, Connection, ConnectionOptions, Container, EventContext } from 'rhea';
import type { StepContext } from '../../src/contract/executor.ts';
import type { BrokerAddress } from '../../src/net/address.ts';
import type { TlsOptions } from '../../src/net/tls.ts';
import { CLOSED_BY_SERVER, type Conversation } from '../shared/conversation.ts';
import { dial } from '../shared/dial.ts';

export function connect(
  address: BrokerAddress,
  tls: TlsOptions | undefined,
  conversation: Conversation,
  context: StepContext,
): Promise<Connection> {
  const container = (context.loadPeer('rhea') as Container).create_container();
  endOnFailure(container, conversation);
  return conversation.connect(address.name, { place: 'addr' }, async () => {
    const socket = await dial(address, tls, conversation.signal);
    const connection = container.connect(optionsOf(address, socket));
    await once(connection, 'connection_open');
    return connection;
  });
}

function optionsOf({ host, port, user, password }: BrokerAddress, socket: Socket): ConnectionOptions {
  const useSocket = (_port: number, _host: string, _options: unknown, onConnect: () => void) => {
    process.nextTick(onConnect);
    return socket;
  };
  return {
    host,
    port,
    hostname: host,
    // A name without a password gives SASL's anonymous login. With no name, rhea skips SASL, which brokers refuse.
    username: user || 'anonymous',
    password,
    reconnect: false,
    connection_details: () => ({ host, port, connect: useSocket }),
  };
}

/** The container gets the events that nothing else listens to. rhea prints or throws those without a listener. */
function endOnFailure(container: Container, conversation: Conversation): void {
  const end = (error: unknown) => conversation.end(error);
  container.on('error', end).on('protocol_error', () => end('the server does not speak AMQP 1.0 on this port'));
  container.on('disconnected', ({ error }: EventContext) => end(error ?? CLOSED_BY_SERVER));
  container.on('connection_close', ({ error }: EventContext) => end(describeRefusal(error) ?? CLOSED_BY_SERVER));
  for (const endpoint of ['session', 'sender', 'receiver'] as const) {
    container.on(`${endpoint}_close`, (event: EventContext) => {
      end(describeRefusal(event[endpoint]?.error) ?? `the broker closed the ${endpoint}`);
    });
  }
}

export function describeRefusal(error: AmqpError | Error | undefined): string | undefined {
  if (!error) return undefined;
  const { condition, description } = error as AmqpError;
  return [condition, description].filter(Boolean).join(': ') || undefined;
}

/** Closes the session first: if it only ends with its connection, a broker may drop its last acceptances. */
export async function close(connection: Connection): Promise<void> {
  const session = connection.find_link(() => true)?.session;
  session?.close();
  if (session) await once(session, 'session_close');
  connection.close();
  await once(connection, 'connection_close');
}
