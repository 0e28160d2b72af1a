import { defineExecutor, type StepContext, StepError } from '../../src/contract/executor.ts';
import type { Deadline } from '../../src/net/deadline.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { startListener, withoutMessages } from '../shared/events/listen.ts';
import { checkListenOrRole, warnOfKeysBesideListen } from '../shared/events/role.ts';
import { warnIfUsedUp } from '../shared/queue-messages.ts';
import { withCluster } from './client/pool.ts';
import { describeProgress } from './consume/describe.ts';
import { withJsonParsed } from './consume/incoming.ts';
import { consume, type ReadProgress } from './consume/index.ts';
import { parseTopics, readSubscription } from './consume/subscription.ts';
import { inputSchema, type KafkaInput } from './input.ts';
import { topicSource } from './listen/index.ts';
import { produce } from './produce/index.ts';
import { checkMessages, prepareMessages } from './produce/outgoing.ts';
import { loadCodecs } from './schemas/index.ts';
import { parseAddresses, readSettings } from './settings.ts';
import { millisecondsAt, startDeadline } from './timeouts.ts';
import { judgeError, judgeProgress, SUCCESS, type Verdict } from './verdict.ts';

export default defineExecutor<KafkaInput>({
  name: 'kafka',
  description: 'Writes messages to Kafka topics, reads them, or listens for them.',
  input: inputSchema,
  defaultAssertions: ['result.err ShouldBeEmpty'],
  workKeys: ['messages', 'messagesFile', 'topics'],
  resultFields: ['messages', 'messagesjson', 'err', 'timeseconds'],

  inspect(known, { hasAllKeys, warn }) {
    if (hasAllKeys) checkListenOrRole('kafka', known, 'consumer');
    warnOfKeysBesideListen(known, warn, listIdleKeys(known));
    if (known.addrs) parseAddresses(known.addrs);
    for (const key of ['timeout', 'waitFor'] as const) millisecondsAt(known, key);
    if (known.clientType !== 'producer' && known.topics) parseTopics(known);
    if (known.clientType === 'producer' && !known.messagesFile) checkMessages(known.messages ?? []);
  },

  async run(input, context) {
    checkListenOrRole('kafka', input, 'consumer');
    if (input.listen !== undefined) return listen(input.listen, input, context);
    const deadline = startDeadline(input, context.signal);
    const progress: ReadProgress = { messages: [], skipped: 0, starts: [] };
    const { err, isAccepted } = await produceOrConsume(input, progress, deadline, context)
      .catch((error: unknown) => judgeError(error, context))
      .finally(() => deadline.cancel());
    const { messages } = progress;
    const result = { messages, messagesjson: messages.map(withJsonParsed), timeseconds: deadline.elapsedMs / 1000 };
    warnIfUsedUp(input, messages.length, context);
    if (!isAccepted) throw new StepError(err, { result });
    return input.clientType === 'producer' || err !== '' ? withNilLists({ ...result, err }) : { ...result, err };
  },
});

async function listen(name: string, input: KafkaInput, context: StepContext): Promise<Mapping> {
  const start = performance.now();
  warnOfKeysBesideListen(input, context.warn, listIdleKeys(input));
  await startListener(name, await topicSource(input, context), context);
  return withoutMessages({ err: '', timeseconds: (performance.now() - start) / 1000 }, ['messages', 'messagesjson']);
}

function listIdleKeys({ initialOffset }: Partial<KafkaInput>): (keyof KafkaInput)[] {
  return ['keyFilter', 'waitFor', 'messagesFile', ...(initialOffset === 'newest' ? [] : ['initialOffset' as const])];
}

async function produceOrConsume(
  input: KafkaInput,
  progress: ReadProgress,
  deadline: Deadline,
  context: StepContext,
): Promise<Verdict> {
  const settings = await readSettings(input, context);
  const codecs = await loadCodecs(input, deadline.signal, context);
  if (input.clientType === 'producer') {
    const messages = await prepareMessages(input, context, codecs);
    const placement = { partitioner: input.partitioner ?? 'venom', draw: context.random() };
    await withCluster(settings, deadline.signal, context, (cluster) => produce(messages, placement, cluster, deadline));
    return SUCCESS;
  }
  const subscription = readSubscription(input, deadline, context);
  const consumer = { subscription, progress, deadline, codecs };
  context.explain(() => describeProgress(subscription, progress));
  await withCluster(settings, deadline.signal, context, (cluster) => consume(consumer, cluster, context));
  return judgeProgress(subscription, progress, context);
}
