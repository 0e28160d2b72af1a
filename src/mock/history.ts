import { MIB } from '../support/limits.ts';
import { parseJson } from '../values/json/parse.ts';
import type { Mapping } from '../values/value.ts';
import type { Reply } from './format/reply.ts';
import { textOfBody } from './http/body.ts';
import { groupedHeaders } from './http/headers.ts';
import type { ReceivedRequest } from './http/received-request.ts';
import type { Mock } from './mock.ts';

/** A request and what became of it. */
export interface Exchange {
  readonly request: ReceivedRequest;
  readonly mock?: Mock;
  readonly reply: Reply;
  /** Why the reply is an error of the mock server, and not a mock's answer, or how the request breaks a document. */
  readonly failure?: string;
  readonly delayMs: number;
  readonly endedAt: number;
}

/** An entry of an imported session is kept as it came. */
export type HistoryEntry = Exchange | { readonly imported: Mapping; readonly failure?: string };

export const DEFAULT_RETENTION = 10_000;
const MAX_BYTES = 128 * MIB;

/** The latest entries, up to a number and a size. */
export class History {
  dropped = 0;
  /** How many dropped entries were failures, since verification must still count them. */
  droppedFailures = 0;
  readonly #retention: number;
  #entries: (HistoryEntry | undefined)[] = [];
  #first = 0;
  #bytes = 0;

  constructor(retention: number) {
    this.#retention = retention;
  }

  get entries(): HistoryEntry[] {
    return this.#entries.filter((entry) => entry !== undefined);
  }

  add(entry: HistoryEntry): void {
    this.#entries.push(entry);
    this.#bytes += sizeOf(entry);
    while (this.#entries.length - this.#first > this.#retention || this.#bytes > MAX_BYTES) this.#dropOldest();
  }

  #dropOldest(): void {
    const oldest = this.#entries[this.#first] as HistoryEntry;
    this.#entries[this.#first++] = undefined;
    this.#bytes -= sizeOf(oldest);
    this.dropped++;
    if (oldest.failure !== undefined) this.droppedFailures++;
    // The array is compacted only when half of it is empty: shifting at every request would cost more than answering
    // it.
    if (this.#first * 2 < this.#entries.length) return;
    this.#entries = this.#entries.slice(this.#first);
    this.#first = 0;
  }
}

export function entryData(entry: HistoryEntry): Mapping {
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
    response: { ...(reply.dropsConnection ? { status: 0 } : answer), date: new Date(endedAt).toISOString() },
  };
}

function sizeOf(entry: HistoryEntry): number {
  if ('imported' in entry) return 0;
  const isShared = entry.mock?.definition.responder.type === 'static';
  return entry.request.body.length + (isShared ? 0 : entry.reply.body.length);
}
