import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from '../client/cluster.ts';
import { BrokerError } from '../client/errors.ts';
import { openTopic, type Topic, withLeaderRetries } from '../client/topics.ts';
import { type Cursor, type Partition, READ_COMMITTED } from '../consume/cursor.ts';
import { type FetchedRecord, fetchNext, groupByLeader } from '../consume/fetch.ts';
import { fetchEnd, listPartitions } from '../consume/start.ts';

/** A broker answers a fetch as soon as it has a message. Until then, other requests on the connection wait. */
const LONGEST_POLL_MS = 100;
/** After each round, the listener asks for new leaders and new partitions. */
const ROUND_MS = 1000;
const PAUSE_MS = 50;
/** Below the time that a listener has to confirm a silence, so that the message can give the cause. */
const CATCH_UP_MS = 8000;

type Handle = (fetched: FetchedRecord) => Promise<void>;

/** Reads what is committed to some topics, from their present ends on. It has no group, and saves nothing. */
export class Tail {
  readonly topics: readonly Topic[];
  readonly #cluster: Cluster;
  readonly #signal: AbortSignal;
  /** In each, `keptUpTo` is how far the messages have been handled, which may lag behind the fetching. */
  readonly #cursors: Cursor[];
  readonly #progress = new EventEmitter().setMaxListeners(0);

  private constructor(topics: readonly Topic[], cursors: Cursor[], cluster: Cluster, signal: AbortSignal) {
    this.topics = topics;
    this.#cursors = cursors;
    this.#cluster = cluster;
    this.#signal = signal;
  }

  static async open(names: readonly string[], cluster: Cluster, signal: AbortSignal): Promise<Tail> {
    const topics: Topic[] = [];
    for (const name of names) topics.push(await openTopic(name, cluster, signal));
    return new Tail(topics, await fetchEnds(topics, cluster, signal), cluster, signal);
  }

  /** Ends only by throwing: when the signal fires, a connection is lost or `handle` throws. */
  async follow(handle: Handle): Promise<never> {
    while (true) {
      await this.#readRound(handle).catch((error: unknown) => this.#pauseIfChanging(error));
      await this.#refresh().catch((error: unknown) => this.#pauseIfChanging(error));
    }
  }

  /** Waits until all that the partitions hold by now has been handled. */
  async catchUp(): Promise<void> {
    const limit = performance.now() + CATCH_UP_MS;
    await this.#refresh();
    for (const end of await fetchEnds(this.topics, this.#cluster, this.#signal)) {
      while ((this.#findCursor(end)?.keptUpTo ?? 0n) < end.newest) {
        if (performance.now() > limit) throw new Error(describeLag(end));
        await once(this.#progress, 'fetched', { signal: this.#signal });
      }
    }
  }

  /** Each broker is read on its own, so that a quiet one does not delay the messages of another. */
  async #readRound(handle: Handle): Promise<void> {
    const end = performance.now() + ROUND_MS;
    const readings = [...groupByLeader(this.#cursors, this.#cluster).values()].map((led) =>
      this.#readUntil(end, led, handle),
    );
    // No reading may outlast its round, or the next would fetch the same messages again.
    const failures = (await Promise.allSettled(readings)).filter((reading) => reading.status === 'rejected');
    const worst = failures.find(({ reason }) => !isChanging(reason)) ?? failures[0];
    if (worst) throw worst.reason;
  }

  async #readUntil(end: number, cursors: readonly Cursor[], handle: Handle): Promise<void> {
    while (performance.now() < end) {
      const waitMs = Math.min(LONGEST_POLL_MS, Math.ceil(end - performance.now()));
      for (const fetched of await fetchNext(cursors, waitMs, READ_COMMITTED, this.#cluster)) await handle(fetched);
      for (const cursor of cursors) cursor.keptUpTo = cursor.next;
      this.#progress.emit('fetched');
    }
  }

  async #refresh(): Promise<void> {
    await Promise.all(this.topics.map((topic) => topic.refresh()));
    // All that a partition holds which was added meanwhile is new.
    const added = listPartitions(this.topics).filter((place) => !this.#findCursor(place));
    this.#cursors.push(...added.map((place) => ({ ...place, newest: 0n, next: 0n })));
  }

  #findCursor({ topic, partition }: Partition): Cursor | undefined {
    return this.#cursors.find((cursor) => cursor.topic === topic && cursor.partition === partition);
  }

  async #pauseIfChanging(error: unknown): Promise<void> {
    if (!isChanging(error)) throw error;
    await sleep(PAUSE_MS, undefined, { signal: this.#signal });
  }
}

/** The ends lie after what open transactions have written so far, since that was sent earlier too. */
function fetchEnds(topics: readonly Topic[], cluster: Cluster, signal: AbortSignal): Promise<Cursor[]> {
  const fetchOne = async (place: Partition): Promise<Cursor> => {
    const newest = await fetchEnd(place, 'newest', cluster);
    return { ...place, newest, next: newest, keptUpTo: newest };
  };
  return withLeaderRetries(topics, signal, () => Promise.all(listPartitions(topics).map(fetchOne)));
}

function isChanging(error: unknown): boolean {
  return error instanceof BrokerError && error.kind === 'changing';
}

function describeLag({ topic, partition, newest }: Cursor): string {
  const lag = `${topic.name}[${partition}] could not be read up to offset ${newest} within ${CATCH_UP_MS / 1000} s`;
  return `${lag}; a transaction that is still open holds back all that comes after its start`;
}
