import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { AmqpError, Connection, ConnectionOptions, Container, EventContext } from 'rhea';
import type { StepContext } from '../../src/contract/executor.ts';
import type { BrokerAddress } from '../../src/net/address.ts';
import { CLOSED, type Conversation } from '../shared/conversation.ts';
import { dial } from '../shared/dial.ts';
import type { TlsOptions } from '../shared/tls.ts';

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
    // Without a password this is SASL's anonymous login. Without a name, rhea would skip SASL, which brokers refuse.
    username: user || 'anonymous',
    password,
    reconnect: false,
    connection_details: () => ({ host, port, connect: useSocket }),
  };
}

/** Events that nothing else listens to reach the container. Unheard, rhea would print or throw them. */
function endOnFailure(container: Container, conversation: Conversation): void {
  const end = (error: unknown) => conversation.end(error);
  container.on('error', end).on('protocol_error', () => end('the server does not speak AMQP 1.0 on this port'));
  container.on('disconnected', ({ error }: EventContext) => end(error ?? CLOSED));
  container.on('connection_close', ({ error }: EventContext) => end(describeRefusal(error) ?? CLOSED));
  for (const part of ['session', 'sender', 'receiver'] as const) {
    container.on(`${part}_close`, (event: EventContext) => {
      end(describeRefusal(event[part]?.error) ?? `the broker closed the ${part}`);
    });
  }
}

export function describeRefusal(error: AmqpError | Error | undefined): string | undefined {
  if (!error) return undefined;
  const { condition, description } = error as AmqpError;
  return [condition, description].filter(Boolean).join(': ') || undefined;
}
