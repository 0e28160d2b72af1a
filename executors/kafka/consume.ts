import type { StepContext } from '../../src/contract/executor.ts';
import type { AvroCodec } from './avro/codec.ts';
import type { Cluster } from './cluster.ts';
import { type Cursor, openCursors } from './cursor.ts';
import type { Deadline } from './deadline.ts';
import { toBrokerError } from './errors.ts';
import { type Fetched, fetchNext } from './fetch.ts';
import { Group } from './group.ts';
import { type Incoming, incomingOf, textOf } from './incoming.ts';
import type { Subscription } from './subscription.ts';
import { openTopic, type Topic, withLeaders } from './topics.ts';

/** A broker answers as soon as it has a message. This bounds how long a quiet one holds up the others. */
const LONGEST_POLL_MS = 100;

/** What a consumer has read so far. It outlives an error. */
export interface Reading {
  readonly messages: Incoming[];
  /** How many messages `keyFilter` passed over. */
  skipped: number;
  /** Where reading began in each partition. */
  starts: readonly Cursor[];
}

export interface Consumer {
  readonly subscription: Subscription;
  readonly reading: Reading;
  readonly deadline: Deadline;
  readonly avro: AvroCodec | undefined;
}

export async function consume(consumer: Consumer, cluster: Cluster, { warn }: StepContext): Promise<void> {
  const { subscription, reading, deadline } = consumer;
  const { groupID, initialOffset } = subscription;
  const topics: Topic[] = [];
  for (const name of subscription.topics) topics.push(await openTopic(name, cluster, deadline.signal));
  const group = new Group(groupID, cluster, deadline.signal);
  const cursors = await openCursors(topics, group, initialOffset, cluster, deadline.signal);
  reading.starts = cursors.map((cursor) => ({ ...cursor }));

  deadline.allowGrace();
  await read(consumer, topics, cursors, cluster);
  if (!(await group.save(cursors))) {
    warn(`group "${groupID}" has other members, so its position was not saved; give the step its own`, 'groupID');
  }
  warnOfNewTopics(topics, cursors, warn);
  if (reading.messages.length < subscription.limit) warnOfBacklog(cursors, warn);
}

/** What was never read would otherwise look as if it had never been sent. */
function warnOfBacklog(cursors: readonly Cursor[], warn: StepContext['warn']): void {
  const behind = cursors.find(({ next, newest }) => next < newest);
  if (!behind) return;
  const { topic, partition, next, newest } = behind;
  const place = `offset ${next} of ${topic.name}[${partition}], which already reached ${newest}`;
  warn(`the time ran out at ${place}; give the step longer to read it all`, 'topics');
}

/** A misspelt topic would otherwise look like a quiet one. */
function warnOfNewTopics(topics: readonly Topic[], cursors: readonly Cursor[], warn: StepContext['warn']): void {
  for (const { name, isNew } of topics) {
    const isUnused = isNew && cursors.every(({ topic, next }) => topic.name !== name || next === 0n);
    if (isUnused) warn(`topic "${name}" did not exist until this step asked for it`, 'topics');
  }
}

async function read(consumer: Consumer, topics: Topic[], cursors: Cursor[], cluster: Cluster): Promise<void> {
  const { subscription, reading, deadline } = consumer;
  const remainingMs = () => Math.max(0, Math.ceil(subscription.windowMs - deadline.elapsedMs));
  const poll = () => fetchNext(cursors, Math.min(LONGEST_POLL_MS, remainingMs()), cluster);
  do {
    const fetched = await withLeaders(topics, deadline.signal, poll).catch((error: unknown) => {
      throw toBrokerError(error, `reading ${subscription.topics.join(', ')} broke off`);
    });
    await keep(fetched, consumer);
  } while (reading.messages.length < subscription.limit && remainingMs() > 0);
}

async function keep(fetched: readonly Fetched[], { subscription, reading, avro }: Consumer): Promise<void> {
  const { keyFilter, limit } = subscription;
  for (const one of fetched) {
    if (reading.messages.length >= limit) return;
    if (keyFilter === undefined || textOf(one.record.key) === keyFilter) {
      reading.messages.push(await incomingOf(one, avro));
      one.cursor.keptUpTo = one.offset + 1n;
    } else {
      reading.skipped++;
    }
  }
}
