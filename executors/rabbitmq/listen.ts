import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { countOf } from '../../src/values/text.ts';
import type { Source } from '../shared/events/protocol.ts';
import { connect } from './connection.ts';
import type { Input } from './input.ts';
import { toDelivery } from './message.ts';
import { type Broker, bindQueue, declareExchange, declareQueue, hasExchange, isDirectExchange } from './topology.ts';

export function brokerSource(input: Input, context: StepContext): Source {
  const { exchange, routingKey, qName } = input;
  return {
    title: ['rabbitmq', ...(exchange ? [exchange, routingKey] : [qName])].filter(Boolean).join(' '),
    fields: ['id', 'timestamp'],
    hasHeaders: true,
    async subscribe({ deliver, lose, conversation }) {
      const { connection, channel } = await connect(input, conversation, context);
      const broker = { input, connection, channel, conversation };
      const queue = await (exchange ? bindPrivateQueue(broker, exchange, context) : openSharedQueue(broker, context));
      await conversation.wait({ action: `read from the queue "${queue}"` }, () =>
        channel.consume(queue, (message) => (message ? deliver(toDelivery(message)) : lose('its queue was deleted')), {
          noAck: true,
        }),
      );
      return { confirm: () => channel.checkQueue(queue), close: () => connection.close() };
    },
  };
}

/** A queue of its own gets a copy of each message, so the listener takes none from anyone. */
async function bindPrivateQueue(broker: Broker, exchange: string, { note }: StepContext): Promise<string> {
  const { input } = broker;
  if (!(await hasExchange(broker, exchange))) {
    await declareExchange(broker, exchange);
    if (!input.exchangeType) note(`the exchange "${exchange}" did not exist, so it was declared as fanout`, 'exchange');
  }
  if (input.routingKey === undefined && (await isDirectExchange(broker, exchange))) {
    throw new InputError(`"${exchange}" is a direct exchange, so a listener needs a "routingKey"`, 'exchange');
  }
  const { queue } = await declareQueue({ ...broker, input: { ...input, qName: '', durable: false } });
  await bindQueue(broker, queue, exchange, input.routingKey ?? '#');
  return queue;
}

/** The messages that are in the queue already are held unacknowledged, so they go back when the listener ends. */
async function openSharedQueue(broker: Broker, { warn }: StepContext): Promise<string> {
  const { channel, conversation } = broker;
  const { queue, messageCount, consumerCount } = await declareQueue(broker);
  if (consumerCount > 0) {
    const others = countOf(consumerCount, 'other consumer');
    warn(`the queue has ${others}, and each message goes to only one; listen to an "exchange" instead`, 'qName');
  }
  const task = { action: `set aside the earlier messages of "${queue}"`, place: 'qName' };
  for (let left = messageCount; left > 0; left--) {
    if (!(await conversation.wait(task, () => channel.get(queue)))) break;
  }
  return queue;
}
