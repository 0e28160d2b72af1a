/** Each chunk costs far more than a byte to keep, so a body that comes in tiny ones would fill the heap. */
const MAX_LOOSE_CHUNKS = 4096;

/** The body of a response while it arrives. */
export class ReceivedBody {
  size = 0;
  readonly #chunks: Uint8Array[] = [];
  #joined = 0;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.#chunks.push(chunk) - this.#joined < MAX_LOOSE_CHUNKS) return;
    const block = Buffer.concat(this.#chunks.splice(this.#joined));
    this.#joined = this.#chunks.push(block);
  }

  bytes(): Buffer {
    return Buffer.concat(this.#chunks);
  }
}
