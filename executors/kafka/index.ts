import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/values/errors.ts';
import type { AvroCodec } from './avro/codec.ts';
import { consume, type Reading } from './consume.ts';
import { Deadline } from './deadline.ts';
import { describeReading, describeTimeout } from './describe.ts';
import { withJsonParsed } from './incoming.ts';
import { inputSchema, type KafkaInput } from './input.ts';
import { outgoingOf } from './outgoing.ts';
import { withCluster } from './pool.ts';
import { produce } from './produce.ts';
import { settingsOf } from './settings.ts';
import { subscriptionOf } from './subscription.ts';

const ERROR_PATH = /^result\.err$/i;
const ERROR_OR_COUNT_PATH = /^result\.(?:err|messages(?:json)?(?:\.__len__)?)$/i;

export default defineExecutor<KafkaInput>({
  name: 'kafka',
  description: 'Writes messages to Kafka topics, or reads them.',
  input: inputSchema,
  defaultAssertions: ['result.err ShouldBeEmpty'],
  resultKeys: ['messages', 'messagesjson', 'err', 'timeseconds'],

  async run(input, context) {
    const deadline = new Deadline(input, context.signal);
    const reading: Reading = { messages: [], skipped: 0, starts: [] };
    const { err, isAccepted } = await attempt(input, reading, deadline, context).finally(() => deadline.cancel());
    const { messages } = reading;
    const result = { messages, messagesjson: messages.map(withJsonParsed), timeseconds: deadline.elapsedMs / 1000 };
    if (!isAccepted) throw new StepError(err, { result });
    return { ...result, err };
  },
});

/**
 * An error is left to the assertions, as in Venom, only when they would notice it.
 * Otherwise "no message came" would hold for a wrong password too.
 */
async function attempt(input: KafkaInput, reading: Reading, deadline: Deadline, context: StepContext) {
  const isAsserted = (path: RegExp) => context.assertedPaths().some((asserted) => path.test(asserted));
  try {
    const timeout = await exchange(input, reading, deadline, context);
    const isCutShort = timeout !== '' && reading.messages.length > 0;
    return { err: timeout, isAccepted: !isCutShort || isAsserted(ERROR_OR_COUNT_PATH) };
  } catch (error) {
    if (error instanceof InputError || context.signal.aborted) throw error;
    return { err: messageOf(error), isAccepted: isAsserted(ERROR_PATH) };
  }
}

/** Produces or consumes. Gives the words for a consumer's timeout, or none. */
async function exchange(input: KafkaInput, reading: Reading, deadline: Deadline, context: StepContext) {
  const settings = settingsOf(input, context);
  const avro = await avroFor(input, deadline, context);
  if (input.clientType === 'producer') {
    const messages = await outgoingOf(input, context, avro);
    await withCluster(settings, deadline.signal, context, (cluster) => produce(messages, cluster, deadline));
    return '';
  }
  const subscription = subscriptionOf(input, deadline, context);
  const consumer = { subscription, reading, deadline, avro };
  context.explain(() => describeReading(subscription, reading));
  await withCluster(settings, deadline.signal, context, (cluster) => consume(consumer, cluster, context));
  return describeTimeout(subscription, reading);
}

async function avroFor(input: KafkaInput, { signal }: Deadline, context: StepContext): Promise<AvroCodec | undefined> {
  if (!input.withAVRO) return undefined;
  if (!input.schemaRegistryAddr) throw new InputError('withAVRO needs "schemaRegistryAddr"', 'withAVRO');
  const { AvroCodec } = await import('./avro/codec.ts');
  return new AvroCodec(input.schemaRegistryAddr, signal, context);
}
