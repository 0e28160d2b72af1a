import type { StepContext } from '../../../src/contract/executor.ts';
import type { Source } from '../../shared/events/protocol.ts';
import { Cluster } from '../client/cluster.ts';
import { parseTopics } from '../consume/subscription.ts';
import type { KafkaInput } from '../input.ts';
import { loadCodecs } from '../schemas/index.ts';
import { readSettings } from '../settings.ts';
import { timeoutMsOf } from '../timeouts.ts';
import { toDelivery } from './delivery.ts';
import { Tail } from './tail.ts';

export async function topicSource(input: KafkaInput, context: StepContext): Promise<Source> {
  const names = parseTopics(input);
  const settings = await readSettings(input, context);
  const task = { action: `listen to ${names.join(', ')}`, limitMs: timeoutMsOf(input) };
  return {
    title: `kafka ${names.join(', ')}`,
    fields: ['key', 'partition', 'offset', 'timestamp'],
    hasHeaders: true,
    async subscribe({ deliver, lose, signal, conversation }) {
      const codecs = await loadCodecs(input, signal, context);
      // Not from the pool: a listener's connections always have a fetch waiting, which would hold up other steps.
      const cluster = new Cluster(settings);
      conversation.onEnd(() => cluster.close(signal.reason));
      const tail = await conversation.wait(task, () => Tail.open(names, cluster, signal));
      for (const { name } of tail.topics.filter(({ isNew }) => isNew)) {
        context.note(`topic "${name}" did not exist until this step asked for it`, 'topics');
      }
      tail.follow(async (fetched) => deliver(await toDelivery(fetched, codecs))).catch(lose);
      return { topics: names, confirm: () => tail.catchUp() };
    },
  };
}
