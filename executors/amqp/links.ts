import { once } from 'node:events';
import type { Connection, Container, EventContext, Message, Sender } from 'rhea';
import { hasProperties } from '../../src/support/properties.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { fromPlain } from '../../src/values/plain.ts';
import type { Conversation } from '../shared/conversation.ts';
import { Inbox } from '../shared/inbox.ts';
import { describeRefusal } from './connection.ts';

/** The events that end a delivery. A broker may settle one without an outcome; an outcome comes before `settled`. */
const OUTCOMES = ['accepted', 'rejected', 'released', 'settled'];

export async function produce(
  connection: Connection,
  { address, bodies }: { address: string; bodies: readonly string[] },
  conversation: Conversation,
): Promise<void> {
  const sender = connection.open_sender({ target: { address } });
  await conversation.wait({ action: `send to "${address}"`, place: 'targetAddr' }, () => once(sender, 'sendable'));
  for (const [index, body] of bodies.entries()) {
    await conversation.wait({ action: 'send the message', place: ['messages', index] }, () =>
      send(sender, body, connection.container),
    );
  }
}

/** Sending needs no wait for credit: rhea holds a message back until the broker gives it. */
async function send(sender: Sender, body: string, { message }: Container): Promise<void> {
  const delivery = sender.send({ body: message.data_section(Buffer.from(body)) });
  const outcome = await new Promise<string>((resolve) => {
    for (const name of OUTCOMES) sender.on(name, (event: EventContext) => event.delivery === delivery && resolve(name));
  });
  for (const name of OUTCOMES) sender.removeAllListeners(name);
  if (outcome === 'released') throw new Error('the broker gave it back');
  if (outcome === 'rejected') throw new Error(describeRefusal(delivery.remote_state?.error) ?? 'the broker refused it');
}

export async function consume(
  connection: Connection,
  { address, limit }: { address: string; limit: number },
  conversation: Conversation,
): Promise<string[]> {
  const inbox = new Inbox<string>();
  // The receiver gives credit for `limit` messages only, so that the rest stay in the queue.
  const receiver = connection.open_receiver({ source: { address }, credit_window: 0, autoaccept: false });
  receiver.on('message', ({ message, delivery }: EventContext) => {
    if (inbox.items.length === limit) return;
    delivery?.accept();
    inbox.add(bytesOf(message?.body).toString());
  });
  receiver.add_credit(limit);
  for (let count = 1; count <= limit; count++) {
    const task = { action: `get message ${count} of ${limit} from "${address}"`, place: 'sourceAddr' };
    await conversation.wait(task, () => inbox.waitForCount(count));
  }
  return inbox.items;
}

/** A body is sections of bytes, or one value, as JMS sends its texts. */
export function bytesOf(body: Message['body']): Buffer {
  const content: unknown = hasProperties(body) && 'typecode' in body ? body.content : body;
  if (Buffer.isBuffer(content)) return content;
  if (content === undefined || content === null) return Buffer.alloc(0);
  if (Array.isArray(content) && content.length > 0 && content.every(Buffer.isBuffer)) return Buffer.concat(content);
  return Buffer.from(typeof content === 'string' ? content : formatJson(fromPlain(content)));
}
