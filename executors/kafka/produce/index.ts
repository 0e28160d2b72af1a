import { type MessageRecord, ProduceAcks, produceV7 } from '@platformatic/kafka';
import type { Deadline } from '../../../src/net/deadline.ts';
import type { Cluster } from '../client/cluster.ts';
import { BrokerError, hasErrorId, toBrokerError } from '../client/errors.ts';
import { openTopic, type Topic, withLeaderRetries } from '../client/topics.ts';
import { groupBy } from '../group-by.ts';
import type { OutgoingMessage } from './outgoing.ts';
import { type Placement, pickPartition } from './partitioner.ts';

/** A broker's limit on a message, 1 MB by default, really applies to a batch. */
const BATCH_BYTES = 256 * 1024;
const RECORD_OVERHEAD_BYTES = 32;
/** A record's time is written as its distance from the first of its batch, which the client garbles past 31 bits. */
const BATCH_SPAN_MS = 2 ** 30;

export async function produce(
  messages: readonly OutgoingMessage[],
  placement: Placement,
  cluster: Cluster,
  deadline: Deadline,
): Promise<void> {
  // Every message is placed before any is sent, so that an unknown topic or partition leaves the others untouched.
  const byTopic = new Map<Topic, Map<number, OutgoingMessage[]>>();
  for (const [name, ofTopic] of groupBy(messages, ({ topic }) => topic)) {
    const topic = await openTopic(name, cluster, deadline.signal);
    byTopic.set(
      topic,
      groupBy(ofTopic, (message) => pickPartition(message, topic, placement)),
    );
  }
  for (const [topic, byPartition] of byTopic) {
    for (const [partition, records] of byPartition) {
      for (const batch of inBatches(records)) {
        await withLeaderRetries([topic], deadline.signal, () => send(batch, topic, partition, cluster, deadline));
      }
    }
  }
}

function* inBatches(messages: readonly OutgoingMessage[]): Generator<OutgoingMessage[]> {
  let batch: OutgoingMessage[] = [];
  let bytes = 0;
  for (const message of messages) {
    const size = sizeOf(message);
    const [first] = batch;
    if (
      first &&
      (bytes + size > BATCH_BYTES || Math.abs(Number(message.timestamp - first.timestamp)) > BATCH_SPAN_MS)
    ) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(message);
    bytes += size;
  }
  yield batch;
}

function sizeOf({ key, value, headers }: OutgoingMessage): number {
  const parts = [key, value, ...headers.keys(), ...headers.values()];
  return parts.reduce((sum, part) => sum + (part?.length ?? 0), RECORD_OVERHEAD_BYTES);
}

async function send(batch: OutgoingMessage[], topic: Topic, partition: number, cluster: Cluster, deadline: Deadline) {
  const broker = cluster.brokerAt(topic.leaderOf(partition));
  await broker.ready;
  // The client writes a null key or value as it should, though its types do not allow one.
  const records = batch.map((message) => ({ ...message, partition }) as MessageRecord);
  try {
    await broker.request(produceV7.api, ProduceAcks.LEADER, Math.ceil(deadline.timeoutMs), records);
  } catch (error) {
    const failure = toBrokerError(error, `cannot write to topic "${topic.name}"`);
    // After any other error the batch may have been stored, and sending it again would double it.
    const wasTurnedAway = hasErrorId(
      failure,
      'NOT_LEADER_OR_FOLLOWER',
      'LEADER_NOT_AVAILABLE',
      'UNKNOWN_TOPIC_OR_PARTITION',
    );
    throw wasTurnedAway ? failure : new BrokerError(failure.message, 'final');
  }
}
