import { FindCoordinatorKeyTypes, findCoordinatorV4, offsetCommitV8, offsetFetchV8 } from '@platformatic/kafka';
import type { Broker } from '../client/broker.ts';
import type { Cluster } from '../client/cluster.ts';
import { hasErrorId, toBrokerError } from '../client/errors.ts';
import { withRetries } from '../client/retry.ts';
import type { Topic } from '../client/topics.ts';
import { type Cursor, partitionsByTopic, UNKNOWN } from './cursor.ts';

/**
 * The offsets of a consumer group. They are read and saved without joining it,
 * since a broker makes a group's first member wait, for 3 seconds by default.
 */
export class Group {
  readonly #id: string;
  readonly #cluster: Cluster;
  readonly #signal: AbortSignal;

  constructor(id: string, cluster: Cluster, signal: AbortSignal) {
    this.#id = id;
    this.#cluster = cluster;
    this.#signal = signal;
  }

  async load(topics: readonly Topic[]): Promise<(topic: Topic, partition: number) => bigint | undefined> {
    const wanted = topics.map(({ name, partitionCount }) => ({
      name,
      partitionIndexes: [...Array(partitionCount).keys()],
    }));
    const request = [{ groupId: this.#id, memberEpoch: UNKNOWN, topics: wanted }];
    const { groups } = await this.#askCoordinator('read', (broker) =>
      broker.request(offsetFetchV8.api, request, false),
    );
    return (topic, partition) => {
      const saved = groups[0]?.topics.find(({ name }) => name === topic.name);
      return saved?.partitions.find(({ partitionIndex }) => partitionIndex === partition)?.committedOffset;
    };
  }

  /** Gives false when the group has members, since the broker then takes offsets only from them. */
  async save(cursors: readonly Cursor[]): Promise<boolean> {
    const moved = cursors.filter(({ keptUpTo }) => keptUpTo !== undefined);
    if (moved.length === 0) return true;
    const offsets = partitionsByTopic(moved, ({ partition, keptUpTo = 0n }) => ({
      partitionIndex: partition,
      committedOffset: keptUpTo,
      committedLeaderEpoch: UNKNOWN,
      committedMetadata: '',
    }));
    try {
      await this.#askCoordinator('save', (broker) =>
        broker.request(offsetCommitV8.api, this.#id, UNKNOWN, '', null, offsets),
      );
      return true;
    } catch (error) {
      if (hasErrorId(error, 'UNKNOWN_MEMBER_ID', 'ILLEGAL_GENERATION', 'REBALANCE_IN_PROGRESS')) return false;
      throw error;
    }
  }

  async #askCoordinator<Answer>(verb: string, ask: (broker: Broker) => Promise<Answer>): Promise<Answer> {
    try {
      return await withRetries(this.#signal, async () => ask(await this.#findCoordinator()));
    } catch (error) {
      throw toBrokerError(error, `cannot ${verb} the position of group "${this.#id}"`);
    }
  }

  async #findCoordinator(): Promise<Broker> {
    const broker = await this.#cluster.anyBroker();
    const { coordinators } = await broker.request(findCoordinatorV4.api, FindCoordinatorKeyTypes.GROUP, [this.#id]);
    if (!coordinators[0]) throw new Error('the broker named no coordinator');
    return this.#cluster.brokerAt(coordinators[0]);
  }
}
