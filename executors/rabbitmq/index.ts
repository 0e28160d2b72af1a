import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { parseBrokerAddress } from '../../src/net/address.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { withConversation } from '../shared/conversation.ts';
import { padToLimit, parseMessageLimit } from '../shared/queue-messages.ts';
import { checkRole, checkValues } from './check.ts';
import { connect } from './connection.ts';
import { type Input, inputSchema } from './input.ts';
import { resultOf } from './message.ts';
import { publish, type RoleContext, requestReply, subscribe } from './roles.ts';

export default defineExecutor<Input>({
  name: 'rabbitmq',
  description: 'Publishes to RabbitMQ, reads from a queue, or makes a request and waits for its reply.',
  input: inputSchema,
  // Suites copy this assertion from Venom, though neither tool sets `result.error`. An error fails the step by itself.
  defaultAssertions: ['result.error ShouldBeEmpty'],
  resultFields: ['body', 'bodyjson', 'headers', 'messages', 'err', 'error', 'timeseconds'],
  peers: () => ['amqplib'],

  inspect(known) {
    if (known.addrs !== undefined) parseBrokerAddress(known.addrs, 'addrs', AMQP_SCHEMES);
    checkValues(known);
  },

  async run(input, context) {
    checkValues(input);
    checkRole(input);
    const start = performance.now();
    return withConversation(context, async (conversation) => {
      const { connection, channel } = await connect(input, conversation, context);
      const result = await runRole({ input, channel, conversation, warn: context.warn }, context);
      await conversation.closeQuietly(() => connection.close());
      return { ...result, err: '', timeseconds: (performance.now() - start) / 1000 };
    });
  },
});

async function runRole(role: RoleContext, context: StepContext): Promise<Mapping> {
  const { input } = role;
  if (input.clientType === 'client') return resultOf(await requestReply(role));
  if (input.clientType === 'publisher') {
    await publish(role);
    return withNilLists(resultOf([]));
  }
  const limit = parseMessageLimit(input);
  return resultOf(padToLimit(await subscribe(role, limit || 1), limit, context));
}
