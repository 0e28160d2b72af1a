import { once } from 'node:events';
import type { Connection } from 'rhea';
import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { parseBrokerAddress, type Schemes } from '../../src/net/address.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { type Conversation, converse } from '../shared/conversation.ts';
import { integer, text, texts } from '../shared/keys.ts';
import { messageLimitOf } from '../shared/reading.ts';
import { TLS_KEYS, type TlsInput, tlsOptionsOf } from '../shared/tls.ts';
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

/** Gives the messages that it has read. */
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
  resultKeys: ['messages', 'messagesjson'],
  peers: () => ['rhea'],

  inspect(known) {
    if (known.addr !== undefined) parseBrokerAddress(known.addr, 'addr', SCHEMES);
    messageLimitOf(known);
  },

  async run(input, context) {
    const address = parseBrokerAddress(input.addr, 'addr', SCHEMES);
    const tls = address.isSecure ? tlsOptionsOf(input, context) : undefined;
    const play = input.clientType === 'producer' ? producerOf(input) : consumerOf(input);
    return converse(context, async (conversation) => {
      const connection = await connect(address, tls, conversation, context);
      const messages = await play(connection, conversation);
      await conversation.part(() => close(connection));
      return withNilLists({ messages, messagesjson: messages.map((body) => parseLeadingJson(body) ?? null) });
    });
  },
});

function producerOf({ targetAddr, messages = [] }: Input): Role {
  if (!targetAddr) throw new InputError('a producer needs "targetAddr"', 'clientType');
  if (messages.length === 0) throw new InputError('a producer needs "messages"', 'clientType');
  return async (connection, conversation) => {
    await produce(connection, { address: targetAddr, bodies: messages }, conversation);
    return [];
  };
}

function consumerOf({ sourceAddr, messageLimit = 0 }: Input): Role {
  if (!sourceAddr) throw new InputError('a consumer needs "sourceAddr"', 'clientType');
  if (messageLimit < 1) throw new InputError('a consumer needs a "messageLimit" of 1 or more', 'messageLimit');
  const limit = messageLimitOf({ messageLimit });
  return (connection, conversation) => consume(connection, { address: sourceAddr, limit }, conversation);
}

/** The session ends first: a broker may drop the last acceptances of one that ends with its connection. */
async function close(connection: Connection): Promise<void> {
  const session = connection.find_link(() => true)?.session;
  session?.close();
  if (session) await once(session, 'session_close');
  connection.close();
  await once(connection, 'connection_close');
}
