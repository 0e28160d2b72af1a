import { listOffsetsV5 } from '@platformatic/kafka';
import type { Cluster } from './cluster.ts';
import type { Group } from './group.ts';
import { groupBy } from './group-by.ts';
import { type Topic, withLeaders } from './topics.ts';

export type InitialOffset = 'oldest' | 'newest';

/** A consumer's place in one partition. */
export interface Cursor {
  readonly topic: Topic;
  readonly partition: number;
  /** The end that the partition had when the step began. */
  readonly newest: bigint;
  /** The offset to fetch next. */
  next: bigint;
  /** The offset after the last message that the step kept, which is where its group goes on. */
  keptUpTo?: bigint;
}

// Kafka's stand-ins for a time, which ask for the ends of a partition.
const TIMESTAMPS = { oldest: -2n, newest: -1n };
export const READ_UNCOMMITTED = 0;
export const UNKNOWN = -1;

/** Where the group stopped in each partition. Where it has not read, or those messages are gone, `initial` decides. */
export async function openCursors(
  topics: readonly Topic[],
  group: Group,
  initial: InitialOffset,
  cluster: Cluster,
  signal: AbortSignal,
): Promise<Cursor[]> {
  const partitions = topics.flatMap((topic) =>
    Array.from({ length: topic.partitionCount }, (_, partition) => ({ topic, partition })),
  );
  // The ends come first: finding a group can take seconds, and what arrives meanwhile must count as new.
  const ranges = await withLeaders(topics, signal, () => Promise.all(partitions.map((one) => rangeOf(one, cluster))));
  const savedOffsetOf = await group.load(topics);
  return ranges.map((range) => {
    const { topic, partition, oldest, newest } = range;
    const saved = savedOffsetOf(topic, partition);
    const isStillThere = saved !== undefined && oldest <= saved && saved <= newest;
    return { topic, partition, newest, next: isStillThere ? saved : range[initial] };
  });
}

async function rangeOf({ topic, partition }: Pick<Cursor, 'topic' | 'partition'>, cluster: Cluster) {
  const broker = cluster.brokerAt(topic.leaderOf(partition));
  const offsetAt = async (timestamp: bigint) => {
    const partitions = [{ partitionIndex: partition, currentLeaderEpoch: UNKNOWN, timestamp }];
    const answer = await broker.ask(listOffsetsV5.api, UNKNOWN, READ_UNCOMMITTED, [{ name: topic.name, partitions }]);
    return answer.topics[0]?.partitions[0]?.offset ?? 0n;
  };
  const [oldest, newest] = await Promise.all([offsetAt(TIMESTAMPS.oldest), offsetAt(TIMESTAMPS.newest)]);
  return { topic, partition, oldest, newest };
}

/** Requests list partitions under their topics. */
export function underTopics<Entry>(cursors: readonly Cursor[], entryOf: (cursor: Cursor) => Entry) {
  const byTopic = groupBy(cursors, ({ topic }) => topic.name);
  return [...byTopic].map(([name, some]) => ({ name, partitions: some.map(entryOf) }));
}
