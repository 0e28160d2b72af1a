import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Feed, Source, Subscription } from '../shared/events/protocol.ts';
import { mayCover } from '../shared/events/topics.ts';
import { Connection, type Endpoint, isErrorReply } from './connection.ts';
import { stepErrorFrom } from './errors.ts';
import type { Input } from './input.ts';
import { withNodes } from './nodes.ts';
import { Router } from './router.ts';
import { connectToTarget } from './sentinel.ts';
import { lastIdIn, StreamReader } from './stream.ts';
import type { Target } from './target.ts';

const GLOB_CHARACTER = /[*?[\\]/;
/** The channels on which Redis itself tells of changed keys. */
const KEY_EVENTS = /^__key(?:space|event|\*)/;

export function checkListenKeys(input: Input): void {
  const { listen, channels = [], patterns = [], stream, commands = [], path } = input;
  const hasChannels = channels.length + patterns.length > 0;
  if (listen === undefined) {
    if (hasChannels || stream) throw new InputError('channels, patterns and stream need "listen"');
    return;
  }
  if (commands.length > 0 || path) throw new InputError('a step with "listen" sends no commands', 'listen');
  if (!hasChannels && !stream) throw new InputError('a listener needs "channels", "patterns" or "stream"', 'listen');
  if (hasChannels && stream) throw new InputError('a listener takes channels or a stream, not both', 'stream');
}

export function sourceFor(
  { channels = [], patterns = [], stream }: Input,
  target: Target,
  context: StepContext,
): Source {
  if (stream) {
    return {
      title: `redis ${stream}`,
      fields: ['id'],
      subscribe: (feed) => followStream(stream, target, feed, context),
    };
  }
  for (const [index, channel] of channels.entries()) {
    if (channel.includes('*'))
      context.warn('* is no wildcard in "channels"; put this under "patterns"', ['channels', index]);
  }
  return {
    title: `redis ${[...channels, ...patterns].join(', ')}`,
    async subscribe(feed) {
      const { endpoint } = await withNodes(context, { isReusable: true }, (nodes) => connectToTarget(target, nodes));
      const connection = await connectFor(feed, endpoint);
      const wantsKeyEvents = [...channels, ...patterns].some((name) => KEY_EVENTS.test(name));
      if (wantsKeyEvents) await noteIfKeyEventsAreOff(connection, feed, context);
      return subscribe(connection, channels, patterns, feed);
    },
  };
}

async function noteIfKeyEventsAreOff(connection: Connection, feed: Feed, { note }: StepContext): Promise<void> {
  const setting = 'notify-keyspace-events';
  const reply = await feed.conversation.wait({ action: `read the setting ${setting}` }, () =>
    // Hosted servers often forbid CONFIG, and then nothing is known.
    connection.send(['CONFIG', 'GET', setting], feed.signal).catch((error: unknown) => {
      if (!isErrorReply(error)) throw error;
    }),
  );
  const isOff = Array.isArray(reply) && String(reply[1]) === '';
  if (isOff) note(`the server sends no keyspace notifications while its ${setting} is empty`, 'listen');
}

async function subscribe(
  connection: Connection,
  channels: string[],
  patterns: string[],
  feed: Feed,
): Promise<Subscription> {
  // Redis sends a message once for each subscription that it fits. Only the first that brought a channel counts for it.
  const owners = new Map<string, unknown>();
  const add = (kind: 'subscribe' | 'pSubscribe', name: string, place: string) => {
    const deliver = (body: Buffer, channel: Buffer) => {
      const topic = channel.toString();
      if (!owners.has(topic)) owners.set(topic, deliver);
      if (owners.get(topic) === deliver) feed.deliver({ topic, body });
    };
    return feed.conversation.wait({ action: `subscribe to "${name}"`, place }, () =>
      connection.subscribe(kind, name, deliver),
    );
  };
  for (const channel of channels) await add('subscribe', channel, 'channels');
  for (const pattern of patterns) await add('pSubscribe', pattern, 'patterns');
  return {
    topics: [...channels, ...patterns],
    coversTopic: (own, topic) => mayCover(own, topic, GLOB_CHARACTER),
    confirm: () => connection.ping(feed.signal),
  };
}

/** Reads from the stream's present end, without a group, so that the service's consumers lose nothing. */
async function followStream(stream: string, target: Target, feed: Feed, context: StepContext): Promise<Subscription> {
  const { endpoint, lastId } = await withNodes(context, { isReusable: true }, async (nodes) => {
    const router = new Router(await connectToTarget(target, nodes), nodes);
    const newest = await router.send('XREVRANGE', [stream, '+', '-', 'COUNT', '1']).catch((error: unknown) => {
      throw stepErrorFrom(error, `cannot read the stream "${stream}"`, 'stream');
    });
    return { endpoint: router.current.endpoint, lastId: lastIdIn(newest) };
  });
  const reader = new StreamReader(stream, lastId, feed);
  // A connection that waits for entries can do nothing else, so confirming takes another.
  const [waiting, asking] = [await connectFor(feed, endpoint), await connectFor(feed, endpoint)];
  await feed.conversation.wait({ action: `read the stream "${stream}"`, place: 'stream' }, () =>
    reader.catchUp(asking),
  );
  reader.follow(waiting).catch(feed.lose);
  return { topics: [stream], confirm: () => reader.catchUp(asking) };
}

async function connectFor({ conversation, lose }: Feed, endpoint: Endpoint): Promise<Connection> {
  conversation.signal.throwIfAborted();
  const connection = new Connection(endpoint);
  conversation.onEnd(() => connection.close());
  await conversation.connect(endpoint.server.name, { place: 'dialURL' }, () =>
    connection.waitUntilReady(conversation.signal),
  );
  connection.onLoss(lose);
  return connection;
}
