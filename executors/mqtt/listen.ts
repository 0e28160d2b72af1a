import type { StepContext } from '../../src/contract/executor.ts';
import type { Source } from '../shared/events/protocol.ts';
import { connect, createClient, parseAddress, ping, subscribe } from './connection.ts';
import type { Input } from './input.ts';
import { parseSettings } from './settings.ts';
import { isTopic, matches } from './topics.ts';

/** A session of its own, so that nothing is taken from another client's and nothing earlier is kept for it. */
export function topicSource(input: Input, context: StepContext): Source {
  const address = parseAddress(input.addrs);
  const settings = parseSettings(input);
  return {
    title: `mqtt ${settings.topics.join(', ')}`,
    async subscribe({ deliver, conversation }) {
      const client = createClient(input, address, conversation, context);
      // A broker sets `retain` only on a message that it had stored before the subscription.
      client.on('message', (topic, body, { retain }) => retain || deliver({ topic, body }));
      await conversation.connect(address.name, { place: 'addrs', limitMs: settings.connectTimeoutMs }, () =>
        connect(client),
      );
      await subscribe(client, settings, conversation);
      return { topics: settings.topics, coversTopic, confirm: () => ping(client), close: () => client.endAsync() };
    },
  };
}

/** The topic of a message has no wildcard, so a pattern that repeats a filter matches nothing. */
function coversTopic(filter: string, topic: string): boolean {
  return isTopic(topic) && matches(filter, topic);
}
