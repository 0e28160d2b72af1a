import type { Channel, ChannelModel, Replies } from 'amqplib';
import { messageOf } from '../../src/support/errors.ts';
import { hasProperties } from '../../src/support/properties.ts';
import type { Conversation } from '../shared/conversation.ts';
import { reworded } from './connection.ts';
import type { Input } from './input.ts';

const NOT_FOUND = 404;

export interface Broker {
  readonly input: Input;
  readonly connection: ChannelModel;
  readonly channel: Channel;
  readonly conversation: Conversation;
}

/** Declares the step's queue, or opens it if it exists with settings of which the step says nothing. */
export function declareQueue(broker: Broker): Promise<Replies.AssertQueue> {
  const { input, channel, conversation } = broker;
  const { qName = '', durable = false } = input;
  return conversation.wait({ action: `declare the queue "${qName}"`, place: 'qName' }, async () => {
    // Nobody could use a nameless queue again, so it is deleted when the connection closes.
    if (!qName) return channel.assertQueue('', { durable, exclusive: true });
    return onSpareChannel(broker, (spare) => spare.assertQueue(qName, { durable })).catch((error: unknown) => {
      const setting = differingSetting(error);
      if (!setting || (setting === 'durable' && input.durable !== undefined)) throw reworded(error);
      return channel.checkQueue(qName);
    });
  });
}

/** Gives the type that the exchange has. */
export async function declareExchange({ input, channel, conversation }: Broker, name: string): Promise<string> {
  const { exchangeType, durable = false } = input;
  const type = exchangeType || 'fanout';
  const task = { action: `declare the exchange "${name}"`, place: 'exchange' };
  await conversation.wait(task, () => channel.assertExchange(name, type, { durable }));
  return type;
}

export async function bindQueue(broker: Broker, queue: string, exchange: string, key: string): Promise<void> {
  const task = { action: `bind the queue to "${exchange}"`, place: 'exchange' };
  await broker.conversation.wait(task, () => broker.channel.bindQueue(queue, exchange, key));
}

export function hasExchange(broker: Broker, name: string): Promise<boolean> {
  const task = { action: `look for the exchange "${name}"`, place: 'exchange' };
  return broker.conversation.wait(task, () => exists(broker, (spare) => spare.checkExchange(name)));
}

export function hasQueue(broker: Broker, name: string): Promise<boolean> {
  const task = { action: `look for the queue "${name}"`, place: 'qName' };
  return broker.conversation.wait(task, () => exists(broker, (spare) => spare.checkQueue(name)));
}

function exists(broker: Broker, check: (spare: Channel) => Promise<unknown>): Promise<boolean> {
  return onSpareChannel(broker, check).then(
    () => true,
    (error: unknown) => (hasProperties(error) && error.code === NOT_FOUND ? false : Promise.reject(reworded(error))),
  );
}

/**
 * The protocol cannot ask for the type of an exchange. But a second declaration is refused first of all for its type,
 * which the refusal names. The type stays unknown to a user who may not declare the exchange.
 */
export function findExchangeType(broker: Broker, name: string): Promise<string | undefined> {
  return broker.conversation.wait({ action: `look at the exchange "${name}"`, place: 'exchange' }, () =>
    onSpareChannel(broker, (spare) => spare.assertExchange(name, 'direct')).then(
      () => 'direct',
      (error: unknown) => {
        const isOfOtherType = (differingSetting(error) ?? 'type') === 'type';
        return isOfOtherType ? /current is '([^']+)'/.exec(messageOf(error))?.[1] : 'direct';
      },
    ),
  );
}

/** The broker closes a channel on which it refuses something, so a question that it may refuse gets its own. */
async function onSpareChannel<Result>({ connection }: Broker, ask: (spare: Channel) => Promise<Result>) {
  const spare = await connection.createChannel();
  spare.on('error', () => {});
  const answer = await ask(spare);
  await spare.close();
  return answer;
}

function differingSetting(error: unknown): string | undefined {
  return /inequivalent arg '([^']+)'/.exec(messageOf(error))?.[1];
}
