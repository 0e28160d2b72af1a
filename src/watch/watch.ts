import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../contract/host.ts';
import { statOf } from '../files/glob.ts';
import { describeFileError } from '../support/errors.ts';
import { lazyPackage } from '../support/lazy.ts';
import type { RoundMessage } from './messages.ts';

const chokidar = lazyPackage<typeof import('chokidar')>('chokidar');

/** An editor may save a file in several writes. */
const SETTLE_MS = 100;
const IGNORED = /^(?:node_modules|\.git|\.#.*|.*(?:~|\.sw[a-p]|\.tmp))$/;

/**
 * Runs the command again whenever files change, until a signal comes. Each round is a new process,
 * since Node cannot unload an app or a plugin, and so that nothing a round does can end the watching.
 */
export class Watch {
  readonly #args: readonly string[];
  readonly #host: Host;
  readonly #watcher;
  /** The changed paths, each with the time of its change. */
  readonly #changes = new Map<string, number>();
  #wake = () => {};
  #round: ChildProcess | undefined;
  #stepsEndedAt = 0;
  /** Changes that no round has dealt with, since a file was broken. Missing until all suites have run once. */
  #pendingChanges: string[] | undefined;

  constructor(args: readonly string[], paths: readonly string[], host: Host) {
    this.#args = args;
    this.#host = host;
    const roots = [host.cwd, ...paths.map((path) => folderAbove(resolve(host.cwd, path)))];
    const ignored = (path: string) => !roots.includes(path) && IGNORED.test(basename(path));
    this.#watcher = chokidar().watch([...new Set(roots)], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored,
    });
    this.#watcher.on('all', (event, path) => event.endsWith('Dir') || this.#recordChange(path));
    this.#watcher.on('error', (error) => host.write(`cannot watch every file: ${describeFileError(error)}\n`));
  }

  async run(): Promise<void> {
    const { signal } = this.#host;
    const stop = () => {
      this.#round?.kill('SIGINT');
      this.#wake();
    };
    signal.addEventListener('abort', stop);
    // A second signal ends this process at once, and must do the same for the round.
    process.on('exit', stop);
    await new Promise<void>((ready) => this.#watcher.once('ready', ready));
    while (!signal.aborted) {
      await this.#runRound();
      await this.#waitForChange();
    }
    await this.#watcher.close();
  }

  #recordChange(path: string): void {
    const stats = statOf(path);
    const output = fstatSync(1);
    if (stats?.ino === output.ino && stats.dev === output.dev) return;
    this.#changes.set(path, stats?.mtimeMs ?? Date.now());
    this.#wake();
  }

  async #waitForChange(): Promise<void> {
    if (this.#changes.size === 0 && !this.#host.signal.aborted) {
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
    await sleep(SETTLE_MS);
  }

  async #runRound(): Promise<void> {
    const changes = [...this.#changes];
    this.#changes.clear();
    const changedByRun = changes.filter(([, at]) => at <= this.#stepsEndedAt).map(([path]) => path);
    this.#pendingChanges?.push(...changes.map(([path]) => path).filter((path) => !changedByRun.includes(path)));

    // The round gets its own process group, so that Ctrl-C reaches it only once, through this process.
    const round = fork(this.#host.executable, [...this.#args], { detached: process.platform !== 'win32' });
    this.#round = round;
    let hasPrinted = true;
    round.on('message', (message: RoundMessage) => {
      if (message.kind === 'stepsEnded') this.#stepsEndedAt = message.at;
      if (message.kind !== 'loaded') return;
      hasPrinted = message.runs;
      this.#pendingChanges = [];
      this.#watcher.add([...message.outside]);
    });
    round.send({ changed: this.#pendingChanges, changedByRun }, () => {});
    await once(round, 'close');
    this.#round = undefined;
    if (hasPrinted && !this.#host.signal.aborted) this.#host.write('\nWaiting for changes; Ctrl-C ends.\n\n');
  }
}

/** The nearest folder that exists, for a file, a glob or a `file:line`. */
function folderAbove(path: string): string {
  return statOf(path)?.isDirectory() || path === dirname(path) ? path : folderAbove(dirname(path));
}
