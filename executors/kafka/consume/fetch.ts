import { fetchV12, IS_CONTROL, type KafkaRecord, type RecordsBatch } from '@platformatic/kafka';
import type { Broker } from '../client/broker.ts';
import type { Cluster } from '../client/cluster.ts';
import { groupBy } from '../group-by.ts';
import { completeCodecs } from './compression.ts';
import { type Cursor, type Isolation, partitionsByTopic, UNKNOWN } from './cursor.ts';
import { findAbortedBatches } from './transactions.ts';

// These limits lose nothing: a broker sends a larger batch all the same, when it is the first in its answer.
const PARTITION_BYTES = 1024 * 1024;
const ANSWER_BYTES = 50 * PARTITION_BYTES;
/** The session id and epoch of a fetch that stands alone. */
const NO_SESSION = [0, -1] as const;
/** Marks a batch to which the broker gave its own time, in place of those of its records. */
const HAS_APPEND_TIME = 1 << 3;

export interface FetchedRecord {
  readonly cursor: Cursor;
  readonly offset: bigint;
  /** Milliseconds since 1970. */
  readonly timestamp: bigint;
  readonly record: KafkaRecord;
}

/** Takes the next records of every partition, in the order of the cursors, and advances the cursors. */
export async function fetchNext(
  cursors: readonly Cursor[],
  waitMs: number,
  isolation: Isolation,
  cluster: Cluster,
): Promise<FetchedRecord[]> {
  completeCodecs();
  const byLeader = groupByLeader(cursors, cluster);
  const answers = await Promise.all([...byLeader].map(([broker, led]) => fetchFrom(broker, led, waitMs, isolation)));
  const topics = answers.flatMap(({ responses }) => responses);
  return cursors.flatMap((cursor) => {
    const partitions = topics
      .filter(({ topicId }) => topicId === cursor.topic.name)
      .flatMap((topic) => topic.partitions);
    const answer = partitions.find(({ partitionIndex }) => partitionIndex === cursor.partition);
    if (!answer?.records) return [];
    const aborted = findAbortedBatches(answer);
    return answer.records.flatMap((batch) => {
      const fetched = takeBatch(batch, cursor);
      return aborted.has(batch) ? [] : fetched;
    });
  });
}

export function groupByLeader(cursors: readonly Cursor[], cluster: Cluster): Map<Broker, Cursor[]> {
  return groupBy(cursors, ({ topic, partition }) => cluster.brokerAt(topic.leaderOf(partition)));
}

function fetchFrom(
  broker: Broker,
  cursors: readonly Cursor[],
  waitMs: number,
  isolation: Isolation,
): Promise<fetchV12.FetchResponse> {
  const wanted = partitionsByTopic(cursors, ({ partition, next }) => ({
    partition,
    fetchOffset: next,
    partitionMaxBytes: PARTITION_BYTES,
    currentLeaderEpoch: UNKNOWN,
    lastFetchedEpoch: UNKNOWN,
  }));
  // This version of the request names a topic where later ones have its id.
  const topics = wanted.map(({ name, partitions }) => ({ topicId: name, partitions }));
  return broker.request(fetchV12.api, waitMs, 1, ANSWER_BYTES, isolation, ...NO_SESSION, topics, [], '');
}

function takeBatch(
  { attributes, firstOffset, lastOffsetDelta, firstTimestamp, maxTimestamp, records }: RecordsBatch,
  cursor: Cursor,
): FetchedRecord[] {
  const wantedFrom = cursor.next;
  cursor.next = firstOffset + BigInt(lastOffsetDelta) + 1n;
  // A transaction ends with a marker, which has an offset but is no message.
  if (attributes & IS_CONTROL) return [];
  const fetched = records.map((record) => ({
    cursor,
    offset: firstOffset + BigInt(record.offsetDelta),
    timestamp: attributes & HAS_APPEND_TIME ? maxTimestamp : firstTimestamp + record.timestampDelta,
    record,
  }));
  // A batch comes whole, even when the cursor stood in its middle.
  return fetched.filter(({ offset }) => offset >= wantedFrom);
}
