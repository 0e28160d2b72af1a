import type { ChildProcess } from 'node:child_process';
import { closeSync, writeSync } from 'node:fs';
import { statOf } from '../../src/files/glob.ts';
import type { Launch, Started } from './launch.ts';
import type { InputPipe } from './named-pipes.ts';
import type { OutputPipe } from './output-pipe.ts';
import { spawnInOwnGroup } from './process.ts';
import { DEFAULT_SHELL } from './script.ts';

/**
 * `exec` keeps the process, so a script has the parent, group, streams and exit status that a direct start gives it.
 * If Krait dies first, `read` fails and the shell ends.
 */
const WAIT_FOR_PATH = `IFS= read -r krait_path && exec ${DEFAULT_SHELL} "$krait_path" </dev/null >&3 2>&4 3>&- 4>&-`;

/** A shell that is started before its script is known, and waits to be told the path. */
export class WaitingShell {
  readonly #child: ChildProcess;
  readonly #input: InputPipe;
  readonly #outputs: readonly OutputPipe[];
  readonly #ended: Promise<unknown>;

  private constructor(child: ChildProcess, input: InputPipe, outputs: readonly OutputPipe[]) {
    this.#child = child;
    this.#input = input;
    this.#outputs = outputs;
    this.#ended = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
    // While it waits, it is no work that could answer a step.
    child.unref();
  }

  /** Takes three reserved pipes. */
  static start(launch: Launch): WaitingShell {
    const { pipes } = launch.scratch;
    const input = pipes.openInput();
    const [out, err] = [pipes.openOutput(), pipes.openOutput()];
    try {
      const waiting = { ...launch, argv: [DEFAULT_SHELL, '-c', WAIT_FOR_PATH] };
      const child = spawnInOwnGroup(waiting, [input.reading, 'ignore', 'ignore', out.writing, err.writing]);
      return new WaitingShell(child, input, [out, err]);
    } finally {
      closeSync(input.reading);
      out.handOver();
      err.handOver();
    }
  }

  /** A step may have replaced the folder since the shell started in it. */
  isIn(folder: string): boolean {
    const own = statOf(`/proc/${this.#child.pid}/cwd`);
    const wanted = statOf(folder);
    return own !== undefined && own.ino === wanted?.ino && own.dev === wanted.dev;
  }

  /** False if the shell is no longer there, and so has not run the script. */
  run(path: string): boolean {
    try {
      writeSync(this.#input.writing, `${path}\n`);
    } catch {
      return false;
    }
    void this.#stopWaiting();
    return true;
  }

  /** For a shell that runs its script. */
  follow(): Started {
    return { child: this.#child, outputs: this.#outputs.map((pipe) => pipe.wholeOrStream()) };
  }

  /** Ends a shell that has run nothing. */
  dismiss(): Promise<void> {
    for (const pipe of this.#outputs) pipe.stream().resume();
    return this.#stopWaiting();
  }

  async #stopWaiting(): Promise<void> {
    closeSync(this.#input.writing);
    this.#child.ref();
    await this.#ended;
    this.#input.release();
  }
}
