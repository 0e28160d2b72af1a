import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync } from 'node:fs';
import { Socket } from 'node:net';

export interface Pipe {
  /** The end for the child. */
  readonly descriptor: number;
  /** Closes the parent's copy of that end, and gives the other. */
  startReading(): Socket;
}

/**
 * Node gives a child sockets for its output, and on Linux `echo > /dev/stderr` cannot open a socket.
 * Named pipes behave like the pipes that scripts expect. Making them costs a process, so they are reused.
 */
export class NamedPipes {
  readonly #newPath: () => string;
  readonly #free: string[] = [];

  constructor(newPath: () => string) {
    this.#newPath = newPath;
  }

  /** Gives `undefined` where Node's own pipes will do, or no named pipe can be made. */
  open(): Pipe | undefined {
    if (process.platform !== 'linux') return undefined;
    const reused = this.#free.pop();
    const path = reused !== undefined && existsSync(reused) ? reused : this.#makeTwo();
    if (path === undefined) return undefined;

    // Open the reading end first and without blocking, since each end would otherwise wait for the other.
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const descriptor = openSync(path, constants.O_WRONLY);
    const startReading = () => {
      closeSync(descriptor);
      const reader = new Socket({ fd, writable: false });
      // Only a pipe that reached its end is sure to have no writer left.
      return reader.once('close', () => reader.readableEnded && this.#free.push(path));
    };
    return { descriptor, startReading };
  }

  /** A child needs two, so the second is kept for the next call. */
  #makeTwo(): string | undefined {
    const [path, spare] = [this.#newPath(), this.#newPath()];
    if (spawnSync('mkfifo', [path, spare], { stdio: 'ignore' }).status !== 0) return undefined;
    this.#free.push(spare);
    return path;
  }
}
