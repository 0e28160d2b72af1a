import { embeddingJson } from '../../src/values/json/embedded.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { mappingOf } from '../../src/values/value.ts';
import type { Feed } from '../shared/events/protocol.ts';
import type { Connection } from './connection.ts';
import { pairsIn, textOf } from './replies.ts';

type Entry = [id: Buffer, fields: Buffer[]];

/** The id before all entries of a stream that is empty, or that does not exist yet. */
const START = '0-0';

export function lastIdIn(entries: unknown): string {
  return (entries as Entry[]).at(-1)?.[0].toString() ?? START;
}

/** Delivers each entry after an id once and in order, whichever connection brings it first. */
export class StreamReader {
  readonly #stream: string;
  readonly #feed: Feed;
  #lastId: string;

  constructor(stream: string, lastId: string, feed: Feed) {
    this.#stream = stream;
    this.#lastId = lastId;
    this.#feed = feed;
  }

  /** Ends only by throwing, when the connection is lost or closed. */
  async follow(connection: Connection): Promise<never> {
    for (;;) await this.#read(connection, ['BLOCK', '0']);
  }

  catchUp(connection: Connection): Promise<void> {
    return this.#read(connection, []);
  }

  async #read(connection: Connection, options: string[]): Promise<void> {
    const words = ['XREAD', ...options, 'STREAMS', this.#stream, this.#lastId];
    const reply = (await connection.send(words, this.#feed.signal)) as [key: Buffer, entries: Entry[]][] | null;
    for (const [id, fields] of reply?.[0]?.[1] ?? []) {
      if (rankOf(id.toString()) > rankOf(this.#lastId)) this.#deliver(id.toString(), fields);
    }
  }

  #deliver(id: string, fields: Buffer[]): void {
    this.#lastId = id;
    const json = embeddingJson(mappingOf(pairsIn(fields.map(textOf))));
    // Many services put a whole event, which may be binary, into one field.
    const only = fields.length === 2 ? fields[1] : undefined;
    this.#feed.deliver({ topic: this.#stream, body: only ?? Buffer.from(formatJson(json)), fields: { id, json } });
  }
}

/** An id is two numbers of 64 bits. */
function rankOf(id: string): bigint {
  const [time = '', sequence = ''] = id.split('-');
  return (BigInt(time) << 64n) + BigInt(sequence);
}
