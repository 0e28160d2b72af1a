import { closeSync, readSync } from 'node:fs';
import { Socket } from 'node:net';

/** As much as a pipe holds on Linux. All pipes share it, since what is read is copied at once. */
const readBuffer = Buffer.allocUnsafe(65_536);

/** A named pipe that a child writes to. */
export class OutputPipe {
  /** The end for the child. */
  readonly writing: number;
  readonly #reading: number;
  readonly #release: () => void;

  /** `reading` must not block. `release` is called once the pipe has reached its end, and so has no writer left. */
  constructor(reading: number, writing: number, release: () => void) {
    this.#reading = reading;
    this.writing = writing;
    this.#release = release;
  }

  /** Closes the parent's copy of the child's end. */
  handOver(): void {
    closeSync(this.writing);
  }

  stream(): Socket {
    const reader = new Socket({ fd: this.#reading, writable: false });
    return reader.once('close', () => reader.readableEnded && this.#release());
  }

  /** The whole output if the child has ended already. Two streams would cost a tenth of such a short step. */
  wholeOrStream(): Buffer | Socket {
    const first = this.#readNow();
    const second = first?.length ? this.#readNow() : first;
    if (first && second?.length === 0) {
      closeSync(this.#reading);
      this.#release();
      return first;
    }
    const reader = this.stream();
    for (const chunk of [first, second]) if (chunk) reader.push(chunk);
    return reader;
  }

  /** Empty at the end of the output, and `undefined` while more may come. */
  #readNow(): Buffer | undefined {
    try {
      return Buffer.from(readBuffer.subarray(0, readSync(this.#reading, readBuffer)));
    } catch {
      return undefined;
    }
  }
}
