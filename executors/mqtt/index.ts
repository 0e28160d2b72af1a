import { setTimeout as sleep } from 'node:timers/promises';
import type { MqttClient } from 'mqtt';
import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { withNilLists } from '../../src/values/nil-list.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type Conversation, withConversation } from '../shared/conversation.ts';
import { startListener, withoutMessages } from '../shared/events/listen.ts';
import { checkListenOrRole, warnOfKeysBesideListen } from '../shared/events/role.ts';
import type { Inbox } from '../shared/inbox.ts';
import { markUnparsed, padToLimit, parseJsonBody, warnIfUsedUp } from '../shared/queue-messages.ts';
import { connect, createClient, parseAddress, ping, subscribe } from './connection.ts';
import { type Input, inputSchema } from './input.ts';
import { topicSource } from './listen.ts';
import { collect, type Received } from './receive.ts';
import { parseSettings, type Settings } from './settings.ts';

/** The fewest unacknowledged messages at which a common broker stops sending. */
const SMALLEST_WINDOW = 10;

/** What each list of the result has for a message that did not come. */
const BLANKS: Mapping = { topics: '', messages: '', messagesjson: {} };

interface RoleContext {
  readonly client: MqttClient;
  readonly settings: Settings;
  readonly conversation: Conversation;
}

export default defineExecutor<Input>({
  name: 'mqtt',
  description:
    'Publishes to an MQTT broker, listens, subscribes, or has the broker keep messages for a later subscriber.',
  input: inputSchema,
  // Suites copy this assertion from Venom, though neither tool sets `result.error`. An error fails the step by itself.
  defaultAssertions: ['result.error ShouldBeEmpty'],
  resultFields: ['topics', 'messages', 'messagesjson', 'err', 'error', 'timeseconds'],
  peers: () => ['mqtt'],

  inspect(known, { hasAllKeys, warn }) {
    if (known.addrs !== undefined) parseAddress(known.addrs);
    parseSettings(known);
    if (hasAllKeys) checkListenOrRole('mqtt', known, 'subscriber');
    warnOfKeysBesideListen(known, warn);
  },

  async run(input, context) {
    checkRole(input);
    const start = performance.now();
    const result = await (input.listen === undefined ? converse(input, context) : listen(input.listen, input, context));
    // A copy would lose the marks on withheld fields.
    return Object.assign(result, { err: '', timeseconds: (performance.now() - start) / 1000 });
  },
});

async function listen(name: string, input: Input, context: StepContext): Promise<Mapping> {
  warnOfKeysBesideListen(input, context.warn);
  await startListener(name, topicSource(input, context), context);
  return withoutMessages({}, Object.keys(BLANKS));
}

function converse(input: Input, context: StepContext): Promise<Mapping> {
  const address = parseAddress(input.addrs);
  const settings = parseSettings(input);
  const isSubscriber = input.clientType === 'subscriber';
  const wanted = isSubscriber ? settings.limit || 1 : 0;

  return withConversation(context, async (conversation) => {
    const client = createClient(input, address, conversation, context);
    const role = { client, settings, conversation };
    const { inbox, countUnacknowledged } = collect(client, settings.topics, wanted);
    await conversation.connect(address.name, { place: 'addrs', limitMs: settings.connectTimeoutMs }, () =>
      connect(client),
    );
    await (input.clientType === 'publisher' ? publish(role) : subscribe(client, settings, conversation));
    if (isSubscriber) await waitForMessages(role, inbox, wanted);
    // Silence alone does not tell a quiet topic from a dead broker, nor a message sent at QoS 0 from a lost one.
    await conversation.wait({ action: 'hear from the broker', limitMs: settings.timeoutMs }, () => ping(client));
    await conversation.closeQuietly(() => client.endAsync());
    if (!isSubscriber) return withNilLists(listsOf([]));

    if (inbox.items.length < wanted) warnOfBacklog(countUnacknowledged(), context);
    warnIfUsedUp(input, inbox.items.length, context);
    const lists = listsOf(inbox.items);
    const result = padToLimit(lists, { count: inbox.items.length, limit: settings.limit, blanks: BLANKS }, context);
    markUnparsed(result, 'messagesjson', lists.messages, context);
    return result;
  });
}

function checkRole(input: Input): void {
  const { listen, clientType, clientId, persistSubscription, topics = [] } = input;
  checkListenOrRole('mqtt', input, 'subscriber');
  if (listen !== undefined && topics.length === 0) throw new InputError('a listener needs "topics"', 'listen');
  if (listen !== undefined && persistSubscription) {
    throw new InputError('a listener keeps no session, which would hold earlier messages', 'persistSubscription');
  }
  if (persistSubscription && !clientId) {
    throw new InputError('persistSubscription needs a "clientId"', 'persistSubscription');
  }
  if (clientType === 'subscriber' && topics.length === 0) {
    throw new InputError('a subscriber needs "topics"', 'clientType');
  }
}

async function publish({ client, settings, conversation }: RoleContext): Promise<void> {
  for (const [index, { topic, payload, ...options }] of settings.messages.entries()) {
    const task = { action: `publish to "${topic}"`, place: ['messages', index], limitMs: settings.timeoutMs };
    await conversation.wait(task, () => client.publishAsync(topic, payload, options));
  }
}

/** Waits for `count` messages or for the timeout, which is no failure here. */
async function waitForMessages(
  { settings, conversation }: RoleContext,
  inbox: Inbox<Received>,
  count: number,
): Promise<void> {
  await conversation.wait({ action: 'get messages', place: 'topics', limitMs: 0 }, () =>
    Promise.race([inbox.waitForCount(count), sleep(settings.timeoutMs, undefined, { signal: conversation.signal })]),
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

function listsOf(received: readonly Received[]) {
  const messages = received.map(({ payload }) => payload);
  return { topics: received.map(({ topic }) => topic), messages, messagesjson: messages.map(parseJsonBody) };
}
