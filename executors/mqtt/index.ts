import { setTimeout as sleep } from 'node:timers/promises';
import type { MqttClient } from 'mqtt';
import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type Conversation, converse } from '../shared/conversation.ts';
import type { Inbox } from '../shared/inbox.ts';
import { jsonTwinOf, padded } from '../shared/reading.ts';
import { addressOf, connect, createClient, ping, withScheme } from './connection.ts';
import { type Input, inputSchema } from './input.ts';
import { type Plan, planOf } from './plan.ts';
import { listen, type Received } from './receive.ts';

/** The fewest unacknowledged messages at which a common broker stops sending. */
const SMALLEST_WINDOW = 10;

interface Session {
  readonly client: MqttClient;
  readonly plan: Plan;
  readonly conversation: Conversation;
}

export default defineExecutor<Input>({
  name: 'mqtt',
  description: 'Publishes to an MQTT broker, subscribes, or has the broker keep messages for a later subscriber.',
  input: inputSchema,
  // Suites copy this from Venom, whose results have no such key either. An error fails the step by itself.
  defaultAssertions: ['result.error ShouldBeEmpty'],
  resultKeys: ['topics', 'messages', 'messagesjson', 'err', 'error', 'timeseconds'],
  peers: () => ['mqtt'],

  inspect(known) {
    if (known.addrs !== undefined) addressOf(known.addrs);
    planOf(known);
  },

  async run(input, context) {
    // The runner finds a password only in an address that has its scheme.
    passwordsIn(withScheme(input.addrs), 'address').forEach(context.hide);
    const address = addressOf(input.addrs);
    const plan = planOf(input);
    check(input);
    const start = performance.now();
    const isSubscriber = input.clientType === 'subscriber';
    const wanted = isSubscriber ? plan.limit || 1 : 0;

    return converse(context, async (conversation) => {
      const client = createClient(input, address, conversation, context);
      const session = { client, plan, conversation };
      const { inbox, countLeft } = listen(client, plan.topics, wanted);
      await conversation.connect(address.name, { place: 'addrs', limitMs: plan.connectTimeoutMs }, () =>
        connect(client),
      );
      await (input.clientType === 'publisher' ? publish(session) : subscribe(session));
      if (isSubscriber) await awaitMessages(session, inbox, wanted);
      // Silence alone does not tell a quiet topic from a dead broker, nor a message sent at QoS 0 from a lost one.
      await conversation.wait({ action: 'hear from the broker', limitMs: plan.timeoutMs }, () => ping(client));
      await conversation.part(() => client.endAsync());
      if (inbox.items.length < wanted) warnOfBacklog(countLeft(), context);
      const received = isSubscriber ? padded(inbox.items, plan.limit, context) : [];
      return { ...withNilLists(resultOf(received)), err: '', timeseconds: (performance.now() - start) / 1000 };
    });
  },
});

function check({ clientType, clientId, persistSubscription, topics = [] }: Input): void {
  if (persistSubscription && !clientId)
    throw new InputError('persistSubscription needs a "clientId"', 'persistSubscription');
  if (clientType === 'subscriber' && topics.length === 0)
    throw new InputError('a subscriber needs "topics"', 'clientType');
}

async function publish({ client, plan, conversation }: Session): Promise<void> {
  for (const [index, { topic, payload, ...options }] of plan.messages.entries()) {
    const task = { action: `publish to "${topic}"`, place: ['messages', index], limitMs: plan.timeoutMs };
    await conversation.wait(task, () => client.publishAsync(topic, payload, options));
  }
}

async function subscribe({ client, plan, conversation }: Session): Promise<void> {
  for (const [index, topic] of plan.topics.entries()) {
    const task = { action: `subscribe to "${topic}"`, place: ['topics', index], limitMs: plan.timeoutMs };
    await conversation.wait(task, () => client.subscribeAsync([topic], { qos: plan.qos }));
  }
}

/** The end of the time is no failure. */
async function awaitMessages({ plan, conversation }: Session, inbox: Inbox<Received>, count: number): Promise<void> {
  await conversation.wait({ action: 'get messages', place: 'topics', limitMs: 0 }, () =>
    Promise.race([inbox.filledTo(count), sleep(plan.timeoutMs, undefined, { signal: conversation.signal })]),
  );
}

/** A topic looks quiet when its messages stand behind others that the session keeps. */
function warnOfBacklog(count: number, { warn }: StepContext): void {
  if (count < SMALLEST_WINDOW) return;
  warn(
    `the session holds ${count} unread messages on other topics, behind which the broker may hold back more`,
    'topics',
  );
}

function resultOf(received: readonly (Received | undefined)[]): Mapping {
  const messages = received.map((message) => message?.payload ?? '');
  return { topics: received.map((message) => message?.topic ?? ''), messages, messagesjson: messages.map(jsonTwinOf) };
}
