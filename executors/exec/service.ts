import type { ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { signalGroup } from './groups.ts';
import { type Exit, exitOf, type Launch, start } from './process.ts';

const KEPT_OUTPUT_LENGTH = 1024 * 1024;
const SHOWN_LINES = 20;
const GRACE_MS = 5000;

/** A process that runs in the background, with the end of its output. */
export class Service {
  readonly output = { stdout: '', stderr: '', both: '' };
  /** Set once the process has ended and nothing holds its output, or it has failed. */
  exit: Exit | undefined;
  readonly #launch: Launch;
  readonly #child: ChildProcess;
  readonly #streams: Readable[];
  readonly #gone: Promise<unknown>;

  constructor(launch: Launch) {
    const { child, outputs } = start(launch);
    this.#launch = launch;
    this.#child = child;
    this.#streams = outputs.filter((stream) => stream !== null);
    const closed = Promise.all(
      this.#streams.map((stream, index) => this.#follow(stream, index === 0 ? 'stdout' : 'stderr')),
    );
    const exited = exitOf(child);
    this.#gone = Promise.all([exited, closed]);
    // A script may put its server in the background and end well. Of one that fails, the last words are waited for.
    void exited.then(async (exit) => {
      await (exit.code === 0 ? closed : Promise.race([closed, sleep(100)]));
      if (exit.code !== 0 || !signalGroup(child, 0)) this.exit = exit;
    });
  }

  get pid(): number | null {
    return this.#child.pid ?? null;
  }

  describeOutput(): string {
    const lines = this.output.both.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n');
    return lines === '' ? 'it has printed nothing' : `the end of its output:\n${lines}`;
  }

  /** Asks all its processes to end, and kills those that are left after the grace period. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    const patience = new AbortController();
    signalGroup(this.#child, 'SIGTERM');
    await Promise.race([this.#gone, sleep(graceMs, undefined, { signal: patience.signal }).catch(() => {})]);
    signalGroup(this.#child, 'SIGKILL');
    // Its port is free only when it is really gone. One that has left its group is not waited for long.
    await Promise.race([this.#gone, sleep(1000, undefined, { signal: patience.signal }).catch(() => {})]);
    patience.abort();
    for (const stream of this.#streams) stream.destroy();
    this.#launch.groups.forget(this.#child);
  }

  #follow(stream: Readable, name: 'stdout' | 'stderr'): Promise<void> {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      for (const key of [name, 'both'] as const) {
        const text = this.output[key] + chunk;
        this.output[key] = text.length > 2 * KEPT_OUTPUT_LENGTH ? text.slice(-KEPT_OUTPUT_LENGTH) : text;
      }
    });
    return new Promise((resolve) => stream.on('error', () => {}).once('close', resolve));
  }
}
