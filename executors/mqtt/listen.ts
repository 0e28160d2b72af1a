import type { StepContext } from '../../src/contract/executor.ts';
import type { Source } from '../shared/events/protocol.ts';
import { connect, createClient, parseAddress, ping, subscribe } from './connection.ts';
import type { Input } from './input.ts';
import { parseSettings } from './settings.ts';
import { isTopic, matches, SHARED_PREFIX } from './topics.ts';

/** A session of its own, so that nothing is taken from another client's and nothing earlier is kept for it. */
export function topicSource(input: Input, context: StepContext): Source {
  const address = parseAddress(input.addrs);
  const settings = parseSettings(input);
  warnOfDoubtfulTopics(settings.topics, context);
  return {
    title: `mqtt ${settings.topics.join(', ')}`,
    async subscribe({ deliver, conversation }) {
      const client = createClient(input, address, conversation, context);
      let retainedCount = 0;
      // A broker sets `retain` only on a message that it had stored before the subscription.
      client.on('message', (topic, body, { retain }) => (retain ? retainedCount++ : deliver({ topic, body })));
      await conversation.connect(address.name, { place: 'addrs', limitMs: settings.connectTimeoutMs }, () =>
        connect(client),
      );
      await subscribe(client, settings, conversation);
      return {
        topics: settings.topics,
        coversTopic,
        countEarlier: () => retainedCount,
        confirm: () => ping(client),
        close: () => client.endAsync(),
      };
    },
  };
}

function warnOfDoubtfulTopics(topics: readonly string[], { warn }: StepContext): void {
  for (const [index, topic] of topics.entries()) {
    const place = ['topics', index];
    if (topic.split('/').includes('*'))
      warn('* is no wildcard in MQTT; write + for one level, or # for the rest', place);
    if (SHARED_PREFIX.test(topic)) warn('each message of a shared subscription goes to only one of its members', place);
  }
}

/** The topic of a message has no wildcard, so a pattern that repeats a filter matches nothing. */
function coversTopic(filter: string, topic: string): boolean {
  return isTopic(topic) && matches(filter, topic);
}
