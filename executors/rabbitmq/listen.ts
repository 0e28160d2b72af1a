import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { countOf } from '../../src/values/text.ts';
import type { Source, Subscription } from '../shared/events/protocol.ts';
import { mayCover } from '../shared/events/topics.ts';
import { connect } from './connection.ts';
import type { Input } from './input.ts';
import { toDelivery } from './message.ts';
import {
  type Broker,
  bindQueue,
  declareExchange,
  declareQueue,
  findExchangeType,
  hasExchange,
  hasQueue,
} from './topology.ts';

/** A word of a binding key that stands for one word, or for any number. */
const WILDCARD = /(?:^|\.)[*#](?:\.|$)/;

/** The queue that a listener reads, and what is known of its messages. */
interface OpenedQueue extends Pick<Subscription, 'topics' | 'coversTopic' | 'countEarlier'> {
  readonly queue: string;
}

export function brokerSource(input: Input, context: StepContext): Source {
  const { exchange, routingKey, qName } = input;
  return {
    title: ['rabbitmq', ...(exchange ? [exchange, routingKey] : [qName])].filter(Boolean).join(' '),
    fields: ['id', 'timestamp'],
    hasHeaders: true,
    async subscribe({ deliver, lose, conversation }) {
      const { connection, channel } = await connect(input, conversation, context);
      const broker = { input, connection, channel, conversation };
      const { queue, ...known } = await (exchange
        ? bindPrivateQueue(broker, exchange, context)
        : openSharedQueue(broker, context));
      await conversation.wait({ action: `read from the queue "${queue}"` }, () =>
        channel.consume(queue, (message) => (message ? deliver(toDelivery(message)) : lose('its queue was deleted')), {
          noAck: true,
        }),
      );
      return { ...known, confirm: () => channel.checkQueue(queue), close: () => connection.close() };
    },
  };
}

/** A queue of its own gets a copy of each message, so the listener takes none from anyone. */
async function bindPrivateQueue(broker: Broker, exchange: string, context: StepContext): Promise<OpenedQueue> {
  const { input } = broker;
  const type = await ensureExchange(broker, exchange, context);
  checkRoutingKey(input, type, context);
  const { routingKey = '#' } = input;
  const { queue } = await declareQueue({ ...broker, input: { ...input, qName: '', durable: false } });
  await bindQueue(broker, queue, exchange, routingKey);
  if (type !== 'direct' && type !== 'topic') return { queue };
  return { queue, topics: [routingKey], coversTopic: (own, topic) => mayCover(own, topic, WILDCARD) };
}

/** Gives the type of the exchange, if that can be known. */
async function ensureExchange(broker: Broker, exchange: string, { note }: StepContext): Promise<string | undefined> {
  if (await hasExchange(broker, exchange)) return findExchangeType(broker, exchange);
  const type = await declareExchange(broker, exchange);
  note(`the exchange "${exchange}" did not exist, so it was declared as ${type}`, 'exchange');
  return type;
}

function checkRoutingKey({ exchange, routingKey }: Input, type: string | undefined, { warn, note }: StepContext): void {
  const fact = `"${exchange}" is a ${type} exchange`;
  if (routingKey === undefined) {
    if (type === 'direct') throw new InputError(`${fact}, so a listener needs a "routingKey"`, 'exchange');
  } else if (type === 'direct' && WILDCARD.test(routingKey)) {
    warn(`${fact}, which knows no wildcards`, 'routingKey');
  } else if ((type === 'fanout' || type === 'headers') && !['', '#'].includes(routingKey)) {
    note(`${fact}, so the listener gets messages with any routing key`, 'routingKey');
  }
}

/** The messages that are in the queue already are held unacknowledged, so they go back when the listener ends. */
async function openSharedQueue(broker: Broker, { warn, note }: StepContext): Promise<OpenedQueue> {
  const { input, channel, conversation } = broker;
  const isNew = !(await hasQueue(broker, input.qName ?? ''));
  const { queue, messageCount, consumerCount } = await declareQueue(broker);
  if (isNew) note(`the queue "${queue}" did not exist, so it was declared`, 'qName');
  if (consumerCount > 0) {
    const others = countOf(consumerCount, 'other consumer');
    warn(`the queue has ${others}, and each message goes to only one; listen to an "exchange" instead`, 'qName');
  }
  const task = { action: `set aside the earlier messages of "${queue}"`, place: 'qName' };
  for (let left = messageCount; left > 0; left--) {
    if (!(await conversation.wait(task, () => channel.get(queue)))) break;
  }
  return { queue, countEarlier: () => messageCount };
}
