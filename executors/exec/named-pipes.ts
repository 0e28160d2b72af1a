import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync } from 'node:fs';
import { OutputPipe } from './output-pipe.ts';

/** A pipe that a child reads from. The caller closes both ends. */
export interface InputPipe {
  readonly reading: number;
  readonly writing: number;
  /** To be called once no process has it open. */
  readonly release: () => void;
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

  /** Makes sure that this many can be opened. False where Node's own pipes will do, or none can be made. */
  reserve(count: number): boolean {
    if (process.platform !== 'linux') return false;
    // A step may have cleaned the temporary folder.
    const usable = this.#free.splice(-count).filter((path) => existsSync(path));
    this.#free.push(...usable);
    if (usable.length === count) return true;

    const paths = Array.from({ length: count }, this.#newPath);
    if (spawnSync('mkfifo', paths, { stdio: 'ignore' }).status !== 0) return false;
    this.#free.push(...paths);
    return true;
  }

  openOutput(): OutputPipe {
    const path = this.#take();
    const { reading, writing } = openBothEnds(path);
    return new OutputPipe(reading, writing, () => this.#free.push(path));
  }

  openInput(): InputPipe {
    const path = this.#take();
    const { reading: withoutBlocking, writing } = openBothEnds(path);
    // The child must wait when it reads.
    const reading = openSync(path, constants.O_RDONLY);
    closeSync(withoutBlocking);
    return { reading, writing, release: () => this.#free.push(path) };
  }

  #take(): string {
    const path = this.#free.pop();
    if (path === undefined) throw new Error('no named pipe was reserved');
    return path;
  }
}

/** The reading end is opened first and without blocking, since each end would otherwise wait for the other. */
function openBothEnds(path: string): { reading: number; writing: number } {
  const reading = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return { reading, writing: openSync(path, constants.O_WRONLY) };
}
