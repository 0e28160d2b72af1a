import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { parseBrokerAddress } from '../../src/net/address.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { withConversation } from '../shared/conversation.ts';
import { startListener, withoutMessages } from '../shared/events/listen.ts';
import { checkListenOrRole, warnOfKeysBesideListen } from '../shared/events/role.ts';
import { markUnparsed, padToLimit, parseMessageLimit, warnIfUsedUp } from '../shared/queue-messages.ts';
import { checkRole, checkValues } from './check.ts';
import { connect } from './connection.ts';
import { type Input, inputSchema } from './input.ts';
import { brokerSource } from './listen.ts';
import { BLANKS, listsOf } from './message.ts';
import { publish, type RoleContext, requestReply, subscribe } from './roles.ts';

export default defineExecutor<Input>({
  name: 'rabbitmq',
  description: 'Publishes to RabbitMQ, listens, reads from a queue, or makes a request and waits for its reply.',
  input: inputSchema,
  // Suites copy this assertion from Venom, though neither tool sets `result.error`. An error fails the step by itself.
  defaultAssertions: ['result.error ShouldBeEmpty'],
  resultFields: ['body', 'bodyjson', 'headers', 'messages', 'err', 'error', 'timeseconds'],
  peers: () => ['amqplib'],

  inspect(known, { hasAllKeys, warn }) {
    if (known.addrs !== undefined) parseBrokerAddress(known.addrs, 'addrs', AMQP_SCHEMES);
    checkValues(known);
    if (hasAllKeys) checkListenOrRole('rabbitmq', known, 'subscriber');
    warnOfKeysBesideListen(known, warn);
  },

  async run(input, context) {
    checkValues(input);
    checkRole(input);
    const start = performance.now();
    const result = await (input.listen === undefined ? converse(input, context) : listen(input.listen, input, context));
    // A copy would lose the marks on withheld fields.
    return Object.assign(result, { err: '', timeseconds: (performance.now() - start) / 1000 });
  },
});

async function listen(name: string, input: Input, context: StepContext): Promise<Mapping> {
  warnOfKeysBesideListen(input, context.warn);
  await startListener(name, brokerSource(input, context), context);
  return withoutMessages({}, Object.keys(BLANKS));
}

function converse(input: Input, context: StepContext): Promise<Mapping> {
  return withConversation(context, async (conversation) => {
    const { connection, channel } = await connect(input, conversation, context);
    const result = await runRole({ input, connection, channel, conversation, warn: context.warn }, context);
    await conversation.closeQuietly(() => connection.close());
    return result;
  });
}

async function runRole(role: RoleContext, context: StepContext): Promise<Mapping> {
  const { input } = role;
  if (input.clientType === 'publisher') {
    await publish(role);
    return withNilLists(listsOf([]));
  }
  const limit = input.clientType === 'client' ? 1 : parseMessageLimit(input);
  const messages = await (input.clientType === 'client' ? requestReply(role) : subscribe(role, limit || 1));
  const lists = listsOf(messages);
  const result = padToLimit(lists, { count: messages.length, limit, blanks: BLANKS }, context);
  markUnparsed(result, 'bodyjson', lists.body, context);
  warnIfUsedUp(input, messages.length, context);
  return result;
}
