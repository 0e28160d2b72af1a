import { once } from 'node:events';
import type { Connection } from 'rhea';
import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { parseBrokerAddress, type Schemes } from '../../src/net/address.ts';
import { readTlsOptions } from '../../src/net/tls.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { type Conversation, withConversation } from '../shared/conversation.ts';
import { integer, text, texts } from '../shared/keys.ts';
import { parseMessageLimit } from '../shared/queue-messages.ts';
import { connect } from './connection.ts';
import { consume, produce } from './links.ts';

interface Input extends TlsInput {
  addr: string;
  clientType: 'producer' | 'consumer';
  targetAddr?: string;
  messages?: string[];
  sourceAddr?: string;
  messageLimit?: number;
}

const SCHEMES: Schemes = new Map([...AMQP_SCHEMES, ['amqp+ssl', { port: 5671, isSecure: true }]]);

/** The work of a producer or a consumer. It gives the messages that were read. */
type Role = (connection: Connection, conversation: Conversation) => Promise<string[]>;

export default defineExecutor<Input>({
  name: 'amqp',
  description: 'Sends messages to an AMQP 1.0 broker, or reads them.',
  input: {
    type: 'object',
    required: ['addr', 'clientType'],
    properties: {
      addr: { ...text('amqp://[user:password@]host[:port], or amqps:// for TLS.'), secret: 'address' },
      clientType: { ...text('A producer sends, and a consumer reads.'), enum: ['producer', 'consumer'] },
      targetAddr: text('The queue or topic that a producer sends to.'),
      messages: texts('The bodies that a producer sends.'),
      sourceAddr: text('The queue or topic that a consumer reads from.'),
      messageLimit: integer('How many messages a consumer waits for.'),
      ...TLS_KEYS,
    },
  },
  defaultAssertions: [],
  resultFields: ['messages', 'messagesjson'],
  peers: () => ['rhea'],

  inspect(known) {
    if (known.addr !== undefined) parseBrokerAddress(known.addr, 'addr', SCHEMES);
    parseMessageLimit(known);
  },

  async run(input, context) {
    const address = parseBrokerAddress(input.addr, 'addr', SCHEMES);
    const tls = address.isSecure ? readTlsOptions(input, context) : undefined;
    const runRole = input.clientType === 'producer' ? prepareProducer(input) : prepareConsumer(input);
    return withConversation(context, async (conversation) => {
      const connection = await connect(address, tls, conversation, context);
      const messages = await runRole(connection, conversation);
      await conversation.closeQuietly(() => close(connection));
      return withNilLists({ messages, messagesjson: messages.map((body) => parseLeadingJson(body) ?? null) });
    });
  },
});

function prepareProducer({ targetAddr, messages = [] }: Input): Role {
  if (!targetAddr) throw new InputError('a producer needs "targetAddr"', 'clientType');
  if (messages.length === 0) throw new InputError('a producer needs "messages"', 'clientType');
  return async (connection, conversation) => {
    await produce(connection, { address: targetAddr, bodies: messages }, conversation);
    return [];
  };
}

function prepareConsumer({ sourceAddr, messageLimit = 0 }: Input): Role {
  if (!sourceAddr) throw new InputError('a consumer needs "sourceAddr"', 'clientType');
  if (messageLimit < 1) throw new InputError('a consumer needs a "messageLimit" of 1 or more', 'messageLimit');
  const limit = parseMessageLimit({ messageLimit });
  return (connection, conversation) => consume(connection, { address: sourceAddr, limit }, conversation);
}

/** Closes the session first: if it only ends with its connection, a broker may drop its last acceptances. */
async function close(connection: Connection): Promise<void> {
  const session = connection.find_link(() => true)?.session;
  session?.close();
  if (session) await once(session, 'session_close');
  connection.close();
  await once(connection, 'connection_close');
}
