const INTERVAL_MS = 50;

/** Gathers what is written in quick succession. One write for each case would cost a tenth of a fast run. */
export class BatchedOutput {
  readonly #stream: NodeJS.WritableStream;
  #gathered = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: NodeJS.WritableStream) {
    this.#stream = stream;
    process.on('exit', this.flush);
  }

  readonly write = (text: string): void => {
    this.#gathered += text;
    this.#timer ??= setTimeout(this.flush, INTERVAL_MS);
  };

  readonly flush = (): void => {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#gathered !== '') this.#stream.write(this.#gathered);
    this.#gathered = '';
  };
}
