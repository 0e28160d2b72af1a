import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { parseBrokerAddress } from '../../src/net/address.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { AMQP_SCHEMES } from '../shared/amqp-schemes.ts';
import { converse } from '../shared/conversation.ts';
import { messageLimitOf, padded } from '../shared/reading.ts';
import { checkRole, checkValues } from './check.ts';
import { connect } from './connection.ts';
import { type Input, inputSchema } from './input.ts';
import { resultOf } from './message.ts';
import { call, publish, type Session, subscribe } from './roles.ts';

export default defineExecutor<Input>({
  name: 'rabbitmq',
  description: 'Publishes to RabbitMQ, reads from a queue, or makes a request and waits for its reply.',
  input: inputSchema,
  // Suites copy this from Venom, whose results have no such key either. An error fails the step by itself.
  defaultAssertions: ['result.error ShouldBeEmpty'],
  resultKeys: ['body', 'bodyjson', 'headers', 'messages', 'err', 'error', 'timeseconds'],
  peers: () => ['amqplib'],

  inspect(known) {
    if (known.addrs !== undefined) parseBrokerAddress(known.addrs, 'addrs', AMQP_SCHEMES);
    checkValues(known);
  },

  async run(input, context) {
    checkValues(input);
    checkRole(input);
    const start = performance.now();
    return converse(context, async (conversation) => {
      const { connection, channel } = await connect(input, conversation, context);
      const result = await play({ input, channel, conversation, warn: context.warn }, context);
      await conversation.part(() => connection.close());
      return { ...result, err: '', timeseconds: (performance.now() - start) / 1000 };
    });
  },
});

async function play(session: Session, context: StepContext): Promise<Mapping> {
  const { input } = session;
  if (input.clientType === 'client') return resultOf(await call(session));
  if (input.clientType === 'publisher') {
    await publish(session);
    return withNilLists(resultOf([]));
  }
  const limit = messageLimitOf(input);
  return resultOf(padded(await subscribe(session, limit || 1), limit, context));
}
