import { type fetchV12, IS_CONTROL, IS_TRANSACTIONAL, type RecordsBatch } from '@platformatic/kafka';
import { groupBy } from '../group-by.ts';

/**
 * A broker sends the batches of aborted transactions too. For a reader of what is committed, it lists where each such
 * transaction begins. It ends at its producer's next marker.
 */
export function findAbortedBatches({
  records = [],
  abortedTransactions,
}: fetchV12.FetchResponsePartition): Set<RecordsBatch> {
  const aborted = new Set<RecordsBatch>();
  const lastMarkers = new Map<bigint, bigint>();
  const byProducer = groupBy(abortedTransactions, ({ producerId }) => producerId);
  for (const batch of records) {
    const { attributes, producerId, firstOffset, lastOffsetDelta } = batch;
    if (attributes & IS_CONTROL) {
      lastMarkers.set(producerId, firstOffset);
    } else if (attributes & IS_TRANSACTIONAL) {
      const [after, upTo] = [lastMarkers.get(producerId) ?? -1n, firstOffset + BigInt(lastOffsetDelta)];
      const starts = byProducer.get(producerId) ?? [];
      if (starts.some((start) => after < start.firstOffset && start.firstOffset <= upTo)) aborted.add(batch);
    }
  }
  return aborted;
}
