import type { Duplex } from 'node:stream';

/** Each chunk costs far more than a byte to keep, so a body that comes in tiny ones would fill the heap. */
const MAX_LOOSE_CHUNKS = 4096;

/** How a step wants its responses read, from a socket or from an app. */
export interface ReceiveOptions {
  readonly skipsBody: boolean;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
  /** Makes a response end with its head. Its body is then written to the stream that this gives, without a limit. */
  readonly createStream?: () => Duplex;
}

/** The body of a response while it arrives. */
export class ReceivedBody {
  size = 0;
  readonly #chunks: Uint8Array[] = [];
  /** How many of the first chunks are blocks, each joined from many loose ones. */
  #blockCount = 0;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.#chunks.push(chunk) - this.#blockCount < MAX_LOOSE_CHUNKS) return;
    const block = Buffer.concat(this.#chunks.splice(this.#blockCount));
    this.#blockCount = this.#chunks.push(block);
  }

  bytes(): Buffer {
    return Buffer.concat(this.#chunks);
  }
}
