import { listOffsetsV5 } from '@platformatic/kafka';
import type { Cluster } from '../client/cluster.ts';
import { type Topic, withLeaderRetries } from '../client/topics.ts';
import { type Cursor, type Partition, READ_UNCOMMITTED, UNKNOWN } from './cursor.ts';
import type { Group } from './group.ts';

export type InitialOffset = 'oldest' | 'newest';

// Kafka's stand-ins for a time, which ask for the ends of a partition.
const TIMESTAMPS = { oldest: -2n, newest: -1n };

/** Starts each partition at the group's saved offset, or at `initial` if there is none or its messages are gone. */
export async function openCursors(
  topics: readonly Topic[],
  group: Group,
  initial: InitialOffset,
  cluster: Cluster,
  signal: AbortSignal,
): Promise<Cursor[]> {
  const partitions = listPartitions(topics);
  // Fetch the ends first: finding a group can take seconds, and what arrives meanwhile must count as new.
  const ranges = await withLeaderRetries(topics, signal, () =>
    Promise.all(partitions.map((place) => fetchRange(place, cluster))),
  );
  const savedOffsetOf = await group.load(topics);
  return ranges.map((range) => {
    const { topic, partition, oldest, newest } = range;
    const saved = savedOffsetOf(topic, partition);
    const isStillThere = saved !== undefined && oldest <= saved && saved <= newest;
    return { topic, partition, newest, next: isStillThere ? saved : range[initial] };
  });
}

export function listPartitions(topics: readonly Topic[]): Partition[] {
  return topics.flatMap((topic) =>
    Array.from({ length: topic.partitionCount }, (_, partition) => ({ topic, partition })),
  );
}

export async function fetchEnd({ topic, partition }: Partition, end: InitialOffset, cluster: Cluster): Promise<bigint> {
  const partitions = [{ partitionIndex: partition, currentLeaderEpoch: UNKNOWN, timestamp: TIMESTAMPS[end] }];
  const broker = cluster.brokerAt(topic.leaderOf(partition));
  const answer = await broker.request(listOffsetsV5.api, UNKNOWN, READ_UNCOMMITTED, [{ name: topic.name, partitions }]);
  return answer.topics[0]?.partitions[0]?.offset ?? 0n;
}

async function fetchRange(place: Partition, cluster: Cluster) {
  const [oldest, newest] = await Promise.all([fetchEnd(place, 'oldest', cluster), fetchEnd(place, 'newest', cluster)]);
  return { ...place, oldest, newest };
}
