import { type MessageRecord, ProduceAcks, produceV7 } from '@platformatic/kafka';
import type { Cluster } from './cluster.ts';
import type { Deadline } from './deadline.ts';
import { BrokerError, hasId, toBrokerError } from './errors.ts';
import { groupBy } from './group-by.ts';
import type { Outgoing } from './outgoing.ts';
import { openTopic, type Topic, withLeaders } from './topics.ts';

/** A broker's limit on a message, 1 MB by default, really applies to a batch. */
const BATCH_BYTES = 256 * 1024;
const RECORD_OVERHEAD_BYTES = 32;

export async function produce(messages: readonly Outgoing[], cluster: Cluster, deadline: Deadline): Promise<void> {
  // Every topic is found first, so that an unknown one leaves the others untouched.
  const byTopic = new Map<Topic, Outgoing[]>();
  for (const [name, some] of groupBy(messages, ({ topic }) => topic)) {
    byTopic.set(await openTopic(name, cluster, deadline.signal), some);
  }
  for (const [topic, some] of byTopic) {
    for (const [partition, records] of groupBy(some, ({ key }) => partitionFor(key, topic.partitionCount))) {
      for (const batch of inBatches(records)) {
        await withLeaders([topic], deadline.signal, () => send(batch, topic, partition, cluster, deadline));
      }
    }
  }
}

/** The FNV-1a hash of the key, so that a key lands in the partition where Venom puts it. */
function partitionFor(key: Buffer, partitionCount: number): number {
  const hash = key.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5 | 0);
  return Math.abs(hash % partitionCount);
}

function* inBatches(messages: readonly Outgoing[]): Generator<Outgoing[]> {
  let batch: Outgoing[] = [];
  let bytes = 0;
  for (const message of messages) {
    const size = sizeOf(message);
    if (batch.length > 0 && bytes + size > BATCH_BYTES) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(message);
    bytes += size;
  }
  yield batch;
}

function sizeOf({ key, value, headers }: Outgoing): number {
  const parts = [key, value, ...headers.keys(), ...headers.values()];
  return parts.reduce((sum, part) => sum + (part?.length ?? 0), RECORD_OVERHEAD_BYTES);
}

async function send(batch: Outgoing[], topic: Topic, partition: number, cluster: Cluster, deadline: Deadline) {
  const broker = cluster.brokerAt(topic.leaderOf(partition));
  await broker.ready;
  // The client writes a null value as it should, though its type does not allow one.
  const records = batch.map((message) => ({ ...message, partition }) as MessageRecord);
  try {
    await broker.ask(produceV7.api, ProduceAcks.LEADER, Math.ceil(deadline.timeoutMs), records);
  } catch (error) {
    const failure = toBrokerError(error, `cannot write to topic "${topic.name}"`);
    // After any other error the batch may have been stored, and sending it again would double it.
    const wasTurnedAway = hasId(
      failure,
      'NOT_LEADER_OR_FOLLOWER',
      'LEADER_NOT_AVAILABLE',
      'UNKNOWN_TOPIC_OR_PARTITION',
    );
    throw wasTurnedAway ? failure : new BrokerError(failure.message, 'final');
  }
}
