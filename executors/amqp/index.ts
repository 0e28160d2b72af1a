import type { Connection } from 'rhea';
import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { parseBrokerAddress, type Schemes } from '../../src/net/address.ts';
import { readTlsOptions } from '../../src/net/tls.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { type Conversation, withConversation } from '../shared/conversation.ts';
import { LISTEN_KEYS, type ListenInput, startListener, withoutMessages } from '../shared/events/listen.ts';
import { checkListenOrRole, warnOfKeysBesideListen } from '../shared/events/role.ts';
import { integer, text, texts } from '../shared/keys.ts';
import { markUnparsed, parseMessageLimit } from '../shared/queue-messages.ts';
import { close, connect } from './connection.ts';
import { consume, produce } from './links.ts';
import { addressSource } from './listen.ts';

interface Input extends TlsInput, ListenInput {
  addr: string;
  clientType?: 'producer' | 'consumer';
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
  description: 'Sends messages to an AMQP 1.0 broker, listens for them, or reads them.',
  input: {
    type: 'object',
    required: ['addr'],
    properties: {
      addr: { ...text('amqp://[user:password@]host[:port], or amqps:// for TLS.'), secret: 'address' },
      clientType: { ...text('A producer sends, and a consumer reads.'), enum: ['producer', 'consumer'] },
      targetAddr: text('The queue or topic that a producer sends to.'),
      messages: texts('The bodies that a producer sends.'),
      sourceAddr: text('The queue or topic that a consumer or a listener reads from.'),
      messageLimit: integer('How many messages a consumer waits for.'),
      ...LISTEN_KEYS,
      ...TLS_KEYS,
    },
  },
  defaultAssertions: [],
  resultFields: ['messages', 'messagesjson'],
  peers: () => ['rhea'],

  inspect(known, { hasAllKeys, warn }) {
    if (known.addr !== undefined) parseBrokerAddress(known.addr, 'addr', SCHEMES);
    parseMessageLimit(known);
    if (hasAllKeys) checkListenOrRole('amqp', known, 'consumer');
    warnOfKeysBesideListen(known, warn);
  },

  async run(input, context) {
    const address = parseBrokerAddress(input.addr, 'addr', SCHEMES);
    const tls = address.isSecure ? readTlsOptions(input, context) : undefined;
    const open = (conversation: Conversation) => connect(address, tls, conversation, context);
    checkListenOrRole('amqp', input, 'consumer');
    if (input.listen !== undefined) {
      if (!input.sourceAddr) throw new InputError('a listener needs "sourceAddr"', 'listen');
      warnOfKeysBesideListen(input, context.warn);
      await startListener(input.listen, addressSource(input.sourceAddr, open, context), context);
      return withoutMessages({}, ['messages', 'messagesjson']);
    }
    const runRole = input.clientType === 'producer' ? prepareProducer(input) : prepareConsumer(input);
    return withConversation(context, async (conversation) => {
      const connection = await open(conversation);
      const messages = await runRole(connection, conversation);
      await conversation.closeQuietly(() => close(connection));
      const result = withNilLists({ messages, messagesjson: messages.map((body) => parseLeadingJson(body) ?? null) });
      markUnparsed(result, 'messagesjson', messages, context);
      return result;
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
