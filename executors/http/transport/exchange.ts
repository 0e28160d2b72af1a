import type { Duplex } from 'node:stream';
import { onAbort } from '../../../src/support/abort.ts';
import { now } from '../../../src/support/clock.ts';
import { bodyTooLarge, firstHeader, type Head, type Headers, type Request, type Response } from '../message.ts';
import { ReceivedBody, type ReceiveOptions } from '../response/received-body.ts';
import type { Connection, Receiver } from './connection.ts';

/** Statuses whose response ends with its head, even if that gives a length. undici takes it for a body cut off. */
const WITHOUT_BODY = new Set([204, 304]);

/** One request and its response on one connection. */
export class Exchange implements Receiver {
  /** Whether the server has begun to answer. */
  hasResponse = false;
  /** Whether the response was read to its end, which leaves the connection fit for another. */
  isComplete = false;
  /** Where the body goes, if the step has it handed over. The connection then lives as long as this does. */
  stream: Duplex | undefined;
  readonly #options: ReceiveOptions;
  readonly #body = new ReceivedBody();
  #head: Head | undefined;
  #answeredAt: number | undefined;
  #resolve: (response: Response) => void = () => {};
  #reject: (error: unknown) => void = () => {};

  constructor(options: ReceiveOptions) {
    this.#options = options;
  }

  async run(request: Request, connection: Connection): Promise<Response> {
    const { signal } = this.#options;
    signal.throwIfAborted();
    const stopListening = onAbort(signal, () => this.#reject(signal.reason));
    try {
      return await new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
        connection.send(request, this);
      });
    } finally {
      stopListening();
    }
  }

  onInterim(): void {
    this.hasResponse = true;
  }

  onHead(head: Head): void {
    this.hasResponse = true;
    this.#head = head;
    this.#answeredAt = now();
    this.stream = this.#options.createStream?.();
    if (this.#options.skipsBody || this.stream) this.#finish(head);
  }

  onUpgrade(head: Head, socket: Duplex): void {
    const isWanted = this.#options.createStream !== undefined;
    if (!isWanted) socket.destroy();
    this.#resolve({ ...head, body: Buffer.alloc(0), stream: isWanted ? socket : undefined });
  }

  onData(chunk: Buffer): void {
    const { maxBytes } = this.#options;
    if (this.stream) this.stream.write(chunk);
    else if (this.#body.size + chunk.length > maxBytes) this.#reject(bodyTooLarge(maxBytes));
    else this.#body.add(chunk);
  }

  onEnd(trailers: Headers): void {
    this.isComplete = true;
    this.stream?.end();
    if (this.#head) this.#finish(this.#head, trailers);
  }

  onError(error: unknown): void {
    const head = this.#head;
    if (!head) this.#reject(error);
    else if (WITHOUT_BODY.has(head.status)) this.#finishEmpty(head);
    else if (this.stream) this.stream.destroy(new Error('the response was cut off'));
    else this.#reject(this.#cutOffError(head));
  }

  #cutOffError({ headers }: Head): Error {
    const announced = firstHeader(headers, 'Content-Length');
    const progress = `${this.#body.size}${announced === undefined ? '' : ` of ${announced}`} bytes`;
    return new Error(`the response was cut off after ${progress} of its body`);
  }

  #finishEmpty(head: Head): void {
    this.stream?.end();
    this.#finish(head);
  }

  #finish(head: Head, trailers?: Headers): void {
    this.#resolve({ body: this.#body.bytes(), trailers, answeredAt: this.#answeredAt, stream: this.stream, ...head });
  }
}
