import type { Topic } from '../client/topics.ts';
import { groupBy } from '../group-by.ts';

export interface Partition {
  readonly topic: Topic;
  readonly partition: number;
}

/** A reader's place in one partition. */
export interface Cursor extends Partition {
  /** The end that the partition had when the step began. */
  readonly newest: bigint;
  /** The offset to fetch next. */
  next: bigint;
  /** The offset after the last message that the step kept, which is where its group resumes. */
  keptUpTo?: bigint;
}

export const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;
export type Isolation = typeof READ_UNCOMMITTED | typeof READ_COMMITTED;

/** What a request holds for an epoch, a generation or a replica that does not apply. */
export const UNKNOWN = -1;

/** Lists partitions under their topics, as Kafka's requests want them. */
export function partitionsByTopic<Entry>(cursors: readonly Cursor[], entryOf: (cursor: Cursor) => Entry) {
  const byTopic = groupBy(cursors, ({ topic }) => topic.name);
  return [...byTopic].map(([name, ofTopic]) => ({ name, partitions: ofTopic.map(entryOf) }));
}
