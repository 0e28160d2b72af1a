import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { AvroCodec } from './avro/codec.ts';
import { consume, type Reading } from './consume.ts';
import { Deadline, millisecondsAt } from './deadline.ts';
import { describeReading } from './describe.ts';
import { withJsonParsed } from './incoming.ts';
import { inputSchema, type KafkaInput } from './input.ts';
import { checkMessages, outgoingOf } from './outgoing.ts';
import { withCluster } from './pool.ts';
import { produce } from './produce.ts';
import { addressesOf, settingsOf } from './settings.ts';
import { subscriptionOf, topicsOf } from './subscription.ts';
import { judgeError, judgeReading, SUCCESS, type Verdict } from './verdict.ts';

export default defineExecutor<KafkaInput>({
  name: 'kafka',
  description: 'Writes messages to Kafka topics, or reads them.',
  input: inputSchema,
  defaultAssertions: ['result.err ShouldBeEmpty'],
  workKeys: ['messages', 'messagesFile', 'topics'],
  resultKeys: ['messages', 'messagesjson', 'err', 'timeseconds'],

  inspect(known) {
    if (known.addrs) addressesOf(known.addrs);
    for (const key of ['timeout', 'waitFor'] as const) millisecondsAt(known, key);
    if (known.clientType === 'consumer' && known.topics) topicsOf(known);
    if (known.clientType === 'producer' && !known.messagesFile) checkMessages(known.messages ?? []);
  },

  async run(input, context) {
    const deadline = new Deadline(input, context.signal);
    const reading: Reading = { messages: [], skipped: 0, starts: [] };
    const { err, isAccepted } = await exchange(input, reading, deadline, context)
      .catch((error: unknown) => judgeError(error, context))
      .finally(() => deadline.cancel());
    const { messages } = reading;
    const result = { messages, messagesjson: messages.map(withJsonParsed), timeseconds: deadline.elapsedMs / 1000 };
    if (!isAccepted) throw new StepError(err, { result });
    return input.clientType === 'producer' || err !== '' ? withNilLists({ ...result, err }) : { ...result, err };
  },
});

async function exchange(
  input: KafkaInput,
  reading: Reading,
  deadline: Deadline,
  context: StepContext,
): Promise<Verdict> {
  const settings = settingsOf(input, context);
  const avro = await avroFor(input, deadline, context);
  if (input.clientType === 'producer') {
    const messages = await outgoingOf(input, context, avro);
    await withCluster(settings, deadline.signal, context, (cluster) => produce(messages, cluster, deadline));
    return SUCCESS;
  }
  const subscription = subscriptionOf(input, deadline, context);
  const consumer = { subscription, reading, deadline, avro };
  context.explain(() => describeReading(subscription, reading));
  await withCluster(settings, deadline.signal, context, (cluster) => consume(consumer, cluster, context));
  return judgeReading(subscription, reading, context);
}

async function avroFor(input: KafkaInput, { signal }: Deadline, context: StepContext): Promise<AvroCodec | undefined> {
  if (!input.withAVRO) return undefined;
  if (!input.schemaRegistryAddr) throw new InputError('withAVRO needs "schemaRegistryAddr"', 'withAVRO');
  const { AvroCodec } = await import('./avro/codec.ts');
  return new AvroCodec(input.schemaRegistryAddr, signal, context);
}
