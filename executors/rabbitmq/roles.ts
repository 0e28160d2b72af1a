import type { ConfirmChannel, Message, Options } from 'amqplib';
import type { StepContext } from '../../src/contract/executor.ts';
import { Inbox } from '../shared/inbox.ts';
import { propertiesOf } from './message.ts';
import { type Broker, bindQueue, declareExchange, declareQueue } from './topology.ts';

/** RabbitMQ's name for "straight back to this channel". */
const DIRECT_REPLY = 'amq.rabbitmq.reply-to';

export interface RoleContext extends Broker {
  readonly channel: ConfirmChannel;
  readonly warn: StepContext['warn'];
}

interface OutgoingMessage {
  readonly exchange: string;
  readonly key: string;
  readonly body: string;
  readonly options: Options.Publish;
}

export async function publish(role: RoleContext, overrides: Options.Publish = {}): Promise<void> {
  const { input, channel, conversation, warn } = role;
  const { exchange = '', routingKey = '', mandatory, messages = [] } = input;
  if (exchange) await declareExchange(role, exchange);
  const key = exchange ? routingKey : (await declareQueue(role)).queue;
  const noQueue = `the exchange "${exchange}" has no queue for the routing key "${routingKey}"`;

  for (const [index, message] of messages.entries()) {
    const place = ['messages', index];
    const options = { ...propertiesOf(message ?? {}), ...overrides, mandatory: exchange !== '' && mandatory !== false };
    await conversation.wait({ action: 'publish the message', place }, async () => {
      const isRouted = await send(channel, { exchange, key, body: message?.value ?? '', options });
      if (isRouted) return;
      if (mandatory) throw new Error(noQueue);
      warn(`${noQueue}, so the message is lost; write "mandatory: false" if that is expected`, place);
    });
  }
}

/** Gives false for a mandatory message that reached no queue. The broker hands it back, and then confirms it. */
async function send(channel: ConfirmChannel, { exchange, key, body, options }: OutgoingMessage): Promise<boolean> {
  let isRouted = true;
  const noteReturn = () => {
    isRouted = false;
  };
  channel.on('return', noteReturn);
  channel.publish(exchange, key, Buffer.from(body), options);
  await channel.waitForConfirms().catch(() => {
    throw new Error('the broker refused it');
  });
  channel.off('return', noteReturn);
  return isRouted;
}

/** Takes what is in the queue now, and waits for nothing more. */
export async function subscribe(role: RoleContext, limit: number): Promise<Message[]> {
  const { input, channel, conversation } = role;
  const { exchange, routingKey = '' } = input;
  const { queue } = await declareQueue(role);
  if (exchange) {
    await declareExchange(role, exchange);
    await bindQueue(role, queue, exchange, routingKey);
  }

  const messages: Message[] = [];
  while (messages.length < limit) {
    const task = { action: `read from the queue "${queue}"`, place: 'qName' };
    const message = await conversation.wait(task, () => channel.get(queue, { noAck: true }));
    if (!message) break;
    messages.push(message);
  }
  return messages;
}

/** Publishes, and gives the first reply. */
export async function requestReply(role: RoleContext): Promise<Message[]> {
  const { channel, conversation } = role;
  const replies = new Inbox<Message>();
  await conversation.wait({ action: 'listen for a reply' }, () =>
    channel.consume(DIRECT_REPLY, (reply) => reply && replies.add(reply), { noAck: true }),
  );
  await publish(role, { replyTo: DIRECT_REPLY });
  await conversation.wait({ action: 'get a reply' }, () => replies.waitForCount(1));
  return replies.items.slice(0, 1);
}
