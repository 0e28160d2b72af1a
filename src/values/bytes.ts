/** Binary data. Where text is needed, it reads as base64. */
export class Bytes {
  // Private, so that nothing that walks a value mistakes it for a key.
  readonly #buffer: Buffer;

  constructor(buffer: Buffer) {
    this.#buffer = buffer;
  }

  get buffer(): Buffer {
    return this.#buffer;
  }

  toString(): string {
    return this.#buffer.toString('base64');
  }
}
