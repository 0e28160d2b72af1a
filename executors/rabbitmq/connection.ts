import type { ChannelModel, ConfirmChannel } from 'amqplib';
import type { StepContext } from '../../src/contract/executor.ts';
import { type BrokerAddress, parseBrokerAddress } from '../../src/net/address.ts';
import { readTlsOptions } from '../../src/net/tls.ts';
import { messageOf } from '../../src/support/errors.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { CLOSED_BY_SERVER, type Conversation } from '../shared/conversation.ts';
import type { Input } from './input.ts';

export async function connect(
  input: Input,
  conversation: Conversation,
  context: StepContext,
): Promise<{ connection: ChannelModel; channel: ConfirmChannel }> {
  const amqplib = context.loadPeer('amqplib') as typeof import('amqplib');
  const address = parseBrokerAddress(input.addrs, 'addrs', AMQP_SCHEMES);
  const options = {
    ...(address.isSecure && readTlsOptions(input, context)),
    credentials: amqplib.credentials.plain(...credentialsOf(input, address)),
    signal: conversation.signal,
    noDelay: true,
  };
  const { protocol, pathname, search } = address.url;
  const end = (error: unknown) => conversation.end(reworded(error));

  return conversation.connect(address.name, { place: 'addrs' }, async () => {
    const connection = await amqplib
      .connect(`${protocol}//${address.name}${pathname}${search}`, options)
      .catch((error) => {
        throw reworded(error);
      });
    connection.on('error', end).on('close', (error) => end(error ?? CLOSED_BY_SERVER));
    connection.on('blocked', (reason) => end(`the broker takes no messages: ${reason}`));
    // With confirms, a message that the broker drops fails the step.
    const channel = await connection.createConfirmChannel();
    channel.on('error', end);
    return { connection, channel };
  });
}

function credentialsOf({ user, password }: Input, address: BrokerAddress): [user: string, password: string] {
  const name = user || address.user;
  const secret = password || address.password;
  return name || secret ? [name, secret] : ['guest', 'guest'];
}

/** Takes the broker's reason out of amqplib's message, and explains the messages that hold none. */
export function reworded(error: unknown): unknown {
  const message = messageOf(error);
  if (/^(?:Unexpected close|Socket closed abruptly)/.test(message)) return new Error(CLOSED_BY_SERVER);
  if (message.startsWith('Expected ConnectionOpenOk')) {
    return new Error('the virtual host does not exist, or is closed to this user');
  }
  if (message.startsWith('Frame size')) return new Error('the server does not speak AMQP 0-9-1 on this port');
  const fromBroker = /with message "(.*)"$/s.exec(message)?.[1];
  return fromBroker === undefined ? error : new Error(fromBroker);
}
