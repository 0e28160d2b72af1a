import { metadataV9 } from '@platformatic/kafka';
import type { Address } from '../settings.ts';
import type { Cluster } from './cluster.ts';
import { BrokerError, hasErrorId, responseIn, toBrokerError } from './errors.ts';
import { withRetries } from './retry.ts';

/** How long to wait for a new topic: a broker reports one that it is creating just like one that it never will. */
const CREATION_WAIT_MS = 2000;
const UNKNOWN_TOPIC = 'UNKNOWN_TOPIC_OR_PARTITION';
const LEGAL_NAME = /^[\w.-]{1,249}$/;

/** One topic: its partitions, and the brokers that lead them. */
export class Topic {
  readonly name: string;
  /** Whether the topic was missing, so that this step asked the broker to create it. */
  isNew = false;
  readonly #cluster: Cluster;
  #leaders: (Address | undefined)[] = [];

  constructor(name: string, cluster: Cluster) {
    this.name = name;
    this.#cluster = cluster;
  }

  get partitionCount(): number {
    return this.#leaders.length;
  }

  leaderOf(partition: number): Address {
    const leader = this.#leaders[partition];
    if (leader) return leader;
    throw new BrokerError(`partition ${partition} of topic "${this.name}" has no leader`, 'changing');
  }

  async refresh(): Promise<void> {
    const broker = await this.#cluster.anyBroker();
    const { brokers, topics } = await broker
      .request(metadataV9.api, [this.name], this.isNew)
      .catch(allowPartitionErrors);
    this.#leaders = [];
    for (const { partitionIndex, leaderId } of topics[0]?.partitions ?? []) {
      this.#leaders[partitionIndex] = brokers.find(({ nodeId }) => nodeId === leaderId);
    }
  }
}

/** Finds a topic. As for any client, a broker that is set to do so creates a missing one. */
export async function openTopic(name: string, cluster: Cluster, signal: AbortSignal): Promise<Topic> {
  const topic = new Topic(name, cluster);
  let askedToCreateAt: number | undefined;
  await withRetries(signal, () =>
    topic.refresh().catch((error: unknown) => {
      if (!hasErrorId(error, UNKNOWN_TOPIC)) throw responseIn(error) ? toBrokerError(error, `topic "${name}"`) : error;
      topic.isNew = true;
      askedToCreateAt ??= performance.now();
      const kind = performance.now() - askedToCreateAt < CREATION_WAIT_MS ? 'changing' : 'final';
      throw new BrokerError(`unknown topic "${name}": it does not exist, and the broker did not create it`, kind);
    }),
  );
  return topic;
}

/** Like `withRetries`, but asks who leads the partitions before it tries again. */
export function withLeaderRetries<Result>(
  topics: readonly Topic[],
  signal: AbortSignal,
  attempt: () => Promise<Result>,
): Promise<Result> {
  let attempts = 0;
  return withRetries(signal, async () => {
    if (attempts++ > 0) await Promise.all(topics.map((topic) => topic.refresh()));
    return attempt();
  });
}

export function problemWithTopicName(name: string): string | undefined {
  if (LEGAL_NAME.test(name)) return undefined;
  return `"${name}" is no topic name, which is 1 to 249 letters, digits, dots, hyphens and underscores`;
}

/** A partition without a leader, or with a replica down, only matters to a step that uses it. */
function allowPartitionErrors(error: unknown): metadataV9.MetadataResponse {
  const response = responseIn<metadataV9.MetadataResponse>(error);
  if (response?.topics[0]?.errorCode !== 0) throw error;
  return response;
}
