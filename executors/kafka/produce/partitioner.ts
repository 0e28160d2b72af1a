import { murmur2 } from '@platformatic/kafka';
import type { Topic } from '../client/topics.ts';
import type { Partitioner } from '../input.ts';
import type { OutgoingMessage } from './outgoing.ts';

const BY_KEY: Record<Partitioner, (key: Buffer, partitionCount: number) => number> = {
  venom: (key, partitionCount) => Math.abs(fnv1a(key) % partitionCount),
  java: (key, partitionCount) => (murmur2(key) & 0x7fffffff) % partitionCount,
};

export interface Placement {
  readonly partitioner: Partitioner;
  /** From 0 up to 1. It picks one partition for all of a step's null keys, which so keep their order. */
  readonly draw: number;
}

export function pickPartition({ partition, key }: OutgoingMessage, topic: Topic, placement: Placement): number {
  const { name, partitionCount } = topic;
  if (partition === undefined) {
    return key ? BY_KEY[placement.partitioner](key, partitionCount) : Math.floor(placement.draw * partitionCount);
  }
  if (partition < partitionCount) return partition;
  throw new Error(`topic "${name}" has no partition ${partition}; its last is ${partitionCount - 1}`);
}

function fnv1a(bytes: Buffer): number {
  return bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5 | 0);
}
