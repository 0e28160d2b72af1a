import { MIB } from '../support/limits.ts';
import { parseJson } from '../values/json/parse.ts';
import type { Mapping } from '../values/value.ts';
import type { Reply } from './format/reply.ts';
import { groupedHeaders, type Received, textOfBody } from './http/received-request.ts';
import type { Mock } from './session.ts';

/** A request and what became of it. */
export interface Exchange {
  readonly request: Received;
  readonly mock?: Mock;
  readonly reply: Reply;
  /** Why no mock gave the answer. */
  readonly fault?: string;
  readonly delayMs: number;
  readonly endedAt: number;
}

/** An entry of an imported session is kept as it came. */
export type Entry = Exchange | { readonly imported: Mapping; readonly fault?: string };

export const DEFAULT_RETENTION = 10_000;
const MAX_BYTES = 128 * MIB;

/** The latest entries, up to a number and a size. */
export class History {
  dropped = 0;
  /** A failure counts even when its entry is gone. */
  droppedFaults = 0;
  readonly #retention: number;
  #entries: (Entry | undefined)[] = [];
  #first = 0;
  #bytes = 0;

  constructor(retention: number) {
    this.#retention = retention;
  }

  get entries(): Entry[] {
    return this.#entries.filter((entry) => entry !== undefined);
  }

  add(entry: Entry): void {
    this.#entries.push(entry);
    this.#bytes += sizeOf(entry);
    while (this.#entries.length - this.#first > this.#retention || this.#bytes > MAX_BYTES) this.#dropOldest();
  }

  #dropOldest(): void {
    const oldest = this.#entries[this.#first] as Entry;
    this.#entries[this.#first++] = undefined;
    this.#bytes -= sizeOf(oldest);
    this.dropped++;
    if (oldest.fault !== undefined) this.droppedFaults++;
    // Shifting at every request would cost more than answering it.
    if (this.#first * 2 < this.#entries.length) return;
    this.#entries = this.#entries.slice(this.#first);
    this.#first = 0;
  }
}

export function entryData(entry: Entry): Mapping {
  if ('imported' in entry) return entry.imported;
  const { request, mock, reply, delayMs, endedAt } = entry;
  const text = textOfBody(reply.body, reply.headers);
  const answer = { status: reply.status, body: parseJson(text) ?? text, headers: groupedHeaders(reply.headers) };
  return {
    context: {
      ...(mock && { mock_id: mock.id, mock_type: mock.definition.responder.type }),
      ...(delayMs > 0 && { delay: `${Number(delayMs.toFixed(3))}ms` }),
    },
    request: request.toData(),
    response: { ...(reply.drops ? { status: 0 } : answer), date: new Date(endedAt).toISOString() },
  };
}

function sizeOf(entry: Entry): number {
  if ('imported' in entry) return 0;
  const isShared = entry.mock?.definition.responder.type === 'static';
  return entry.request.body.length + (isShared ? 0 : entry.reply.body.length);
}
