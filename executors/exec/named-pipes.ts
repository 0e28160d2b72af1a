import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync } from 'node:fs';
import { Socket } from 'node:net';

export interface Pipe {
  readonly reader: Socket;
  /** The end for the child. The parent closes its copy with `closeDescriptor`. */
  readonly descriptor: number;
  closeDescriptor(): void;
}

/**
 * Node gives a child sockets for its output, and on Linux `echo > /dev/stderr` cannot open a socket.
 * Named pipes behave like the pipes that scripts expect. Making one costs a process, so they are reused.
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
    const path = reused !== undefined && existsSync(reused) ? reused : this.#make();
    if (path === undefined) return undefined;

    // Open the reading end first and without blocking, since each end would otherwise wait for the other.
    const reader = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
    const descriptor = openSync(path, constants.O_WRONLY);
    // Only a pipe that reached its end is sure to have no writer left.
    reader.once('close', () => reader.readableEnded && this.#free.push(path));
    return { reader, descriptor, closeDescriptor: () => closeSync(descriptor) };
  }

  #make(): string | undefined {
    const path = this.#newPath();
    return spawnSync('mkfifo', [path], { stdio: 'ignore' }).status === 0 ? path : undefined;
  }
}
