import type { StepContext } from '../../../src/contract/executor.ts';
import type { Deadline } from '../../../src/net/deadline.ts';
import type { Cluster } from '../client/cluster.ts';
import { toBrokerError } from '../client/errors.ts';
import { openTopic, type Topic, withLeaderRetries } from '../client/topics.ts';
import type { Codecs } from '../schemas/index.ts';
import { type Cursor, READ_UNCOMMITTED } from './cursor.ts';
import { type FetchedRecord, fetchNext } from './fetch.ts';
import { Group } from './group.ts';
import { type ConsumedMessage, decodeMessage, decodePart } from './incoming.ts';
import { openCursors } from './start.ts';
import type { Subscription } from './subscription.ts';

/** A broker answers as soon as it has a message. Short polls keep a quiet broker from holding up the others. */
const LONGEST_POLL_MS = 100;
/** A consumer may read until its time is up. It then still needs the last answer, and to save its position. */
const GRACE_MS = 1000;

/** What a consumer has read so far. The result shows it even after an error. */
export interface ReadProgress {
  readonly messages: ConsumedMessage[];
  /** How many messages `keyFilter` passed over. */
  skipped: number;
  /** Where reading began in each partition. */
  starts: readonly Cursor[];
}

export interface Consumer {
  readonly subscription: Subscription;
  readonly progress: ReadProgress;
  readonly deadline: Deadline;
  readonly codecs: Codecs;
}

export async function consume(consumer: Consumer, cluster: Cluster, { warn }: StepContext): Promise<void> {
  const { subscription, progress, deadline } = consumer;
  const { groupID, initialOffset } = subscription;
  const topics: Topic[] = [];
  for (const name of subscription.topics) topics.push(await openTopic(name, cluster, deadline.signal));
  const group = new Group(groupID, cluster, deadline.signal);
  const cursors = await openCursors(topics, group, initialOffset, cluster, deadline.signal);
  progress.starts = cursors.map((cursor) => ({ ...cursor }));

  deadline.allowGrace(GRACE_MS);
  await pollUntilDone(consumer, topics, cursors, cluster);
  if (!(await group.save(cursors))) {
    warn(`group "${groupID}" has other members, so its position was not saved; give the step its own`, 'groupID');
  }
  warnOfNewTopics(topics, cursors, warn);
  if (progress.messages.length < subscription.limit) warnOfBacklog(cursors, warn);
}

/** Messages that the time did not suffice for would look as if they had never been sent. */
function warnOfBacklog(cursors: readonly Cursor[], warn: StepContext['warn']): void {
  const behind = cursors.find(({ next, newest }) => next < newest);
  if (!behind) return;
  const { topic, partition, next, newest } = behind;
  const place = `offset ${next} of ${topic.name}[${partition}], which already reached ${newest}`;
  warn(`the time ran out at ${place}; give the step longer to read it all`, 'topics');
}

/** A misspelt topic would look like a quiet one. */
function warnOfNewTopics(topics: readonly Topic[], cursors: readonly Cursor[], warn: StepContext['warn']): void {
  for (const { name, isNew } of topics) {
    const isUnused = isNew && cursors.every(({ topic, next }) => topic.name !== name || next === 0n);
    if (isUnused) warn(`topic "${name}" did not exist until this step asked for it`, 'topics');
  }
}

async function pollUntilDone(consumer: Consumer, topics: Topic[], cursors: Cursor[], cluster: Cluster): Promise<void> {
  const { subscription, progress, deadline } = consumer;
  const remainingMs = () => Math.max(0, Math.ceil(subscription.windowMs - deadline.elapsedMs));
  const poll = () => fetchNext(cursors, Math.min(LONGEST_POLL_MS, remainingMs()), READ_UNCOMMITTED, cluster);
  do {
    const fetched = await withLeaderRetries(topics, deadline.signal, poll).catch((error: unknown) => {
      throw toBrokerError(error, `reading ${subscription.topics.join(', ')} broke off`);
    });
    await keepMatching(fetched, consumer);
  } while (progress.messages.length < subscription.limit && remainingMs() > 0);
}

async function keepMatching(
  fetched: readonly FetchedRecord[],
  { subscription, progress, codecs }: Consumer,
): Promise<void> {
  const { keyFilter, limit } = subscription;
  for (const item of fetched) {
    if (progress.messages.length >= limit) return;
    if (keyFilter === undefined || (await decodePart('key', item, codecs)) === keyFilter) {
      progress.messages.push(await decodeMessage(item, codecs));
      item.cursor.keptUpTo = item.offset + 1n;
    } else {
      progress.skipped++;
    }
  }
}
