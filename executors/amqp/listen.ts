import { once } from 'node:events';
import type { Connection, EventContext, Message, Receiver, Session } from 'rhea';
import type { StepContext } from '../../src/contract/executor.ts';
import { fromPlain } from '../../src/values/plain.ts';
import { countOf } from '../../src/values/text.ts';
import { isMapping } from '../../src/values/value.ts';
import type { Conversation } from '../shared/conversation.ts';
import type { Delivery } from '../shared/events/message.ts';
import type { Source } from '../shared/events/protocol.ts';
import { close } from './connection.ts';
import { bytesOf } from './links.ts';

export function addressSource(
  address: string,
  connect: (conversation: Conversation) => Promise<Connection>,
  { note }: StepContext,
): Source {
  return {
    title: `amqp ${address}`,
    fields: ['id', 'timestamp'],
    hasHeaders: true,
    async subscribe({ deliver, conversation }) {
      const connection = await connect(conversation);
      const receiver = connection.open_receiver({ source: { address } });
      await conversation.wait({ action: `listen to "${address}"`, place: 'sourceAddr' }, async () => {
        const count = await skipEarlierMessages(receiver, address);
        if (count > 0)
          note(`the listener used up ${countOf(count, 'earlier message')}, which no step sees`, 'sourceAddr');
      });
      receiver.on('message', ({ message }: EventContext) => message && deliver(toDelivery(message, address)));
      return { confirm: () => makeRoundTrip(connection), close: () => close(connection) };
    },
  };
}

/** A queue first sends what it holds already. Gives the number of those messages. */
async function skipEarlierMessages(receiver: Receiver, address: string): Promise<number> {
  let count = 0;
  receiver.on('message', () => count++);
  await once(receiver, 'receiver_open');
  // The protocol's own way to ask for all that is there, a drain, crashes the session in RabbitMQ 3.
  let counted: number;
  do {
    counted = count;
    await attachAndDetach(receiver.session, address);
  } while (count > counted);
  return count;
}

/** A round trip that goes through the queue itself, and so comes back behind what the queue has sent. */
async function attachAndDetach(session: Session, address: string): Promise<void> {
  const link = session.open_receiver({ source: { address }, credit_window: 0 });
  await once(link, 'receiver_open');
  link.close();
  await once(link, 'receiver_close');
}

/** AMQP 1.0 has no ping that is answered, so a session is begun and ended. */
async function makeRoundTrip(connection: Connection): Promise<void> {
  const session = connection.create_session();
  session.begin();
  await once(session, 'session_open');
  session.close();
  await once(session, 'session_close');
}

function toDelivery(message: Message, address: string): Delivery {
  const { subject, message_id: id, creation_time: time, application_properties: properties } = message;
  const headers = fromPlain(properties ?? {});
  return {
    topic: subject ?? address,
    body: bytesOf(message.body),
    headers: isMapping(headers) ? headers : {},
    fields: {
      ...(id !== undefined && id !== null && { id: fromPlain(id) }),
      ...(time && { timestamp: Number(time) }),
    },
  };
}
