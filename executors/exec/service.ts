import type { ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { OutputLog } from '../../src/contract/executor.ts';
import { endsWithin } from '../../src/net/deadline.ts';
import { signalGroup } from './groups.ts';
import type { Launch } from './launch.ts';
import { type Exit, startProcess, waitForExit } from './process.ts';

const KEPT_OUTPUT_LENGTH = 1024 * 1024;
const SHOWN_LINES = 20;
const GRACE_MS = 5000;
const LAST_OUTPUT_MS = 100;
const AFTER_KILL_MS = 1000;

/** A process that runs in the background, with the end of its output. */
export class Service implements OutputLog {
  readonly name: string;
  length = 0;
  readonly output = { stdout: '', stderr: '', both: '' };
  /** Set once the process has ended and nothing holds its output, or it has failed. */
  exit: Exit | undefined;
  readonly #launch: Launch;
  readonly #child: ChildProcess;
  readonly #streams: Readable[];
  /** Settles when the process has exited and its output has closed. */
  readonly #gone: Promise<unknown>;

  constructor(name: string, launch: Launch) {
    this.name = name;
    const { child, outputs } = startProcess(launch);
    launch.groups.add(child);
    this.#launch = launch;
    this.#child = child;
    this.#streams = outputs.filter((stream) => stream !== null);
    const closed = Promise.all(
      this.#streams.map((stream, index) => this.#recordOutput(stream, index === 0 ? 'stdout' : 'stderr')),
    );
    const exited = waitForExit(child);
    this.#gone = Promise.all([exited, closed]);
    // A script may put its server in the background and exit with 0. If it fails, wait briefly for its last output.
    void exited.then(async (exit) => {
      await (exit.code === 0 ? closed : endsWithin(LAST_OUTPUT_MS, closed));
      if (exit.code !== 0 || !signalGroup(child, 0)) this.exit = exit;
    });
  }

  get pid(): number | null {
    return this.#child.pid ?? null;
  }

  readSince(start: number): string {
    return start >= this.length ? '' : this.output.both.slice(start - this.length);
  }

  describeOutput(): string {
    const lines = this.output.both.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n');
    return lines === '' ? 'it has printed nothing' : `the end of its output:\n${lines}`;
  }

  /** Asks all its processes to end, and kills those that are left after the grace period. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    signalGroup(this.#child, 'SIGTERM');
    await endsWithin(graceMs, this.#gone);
    signalGroup(this.#child, 'SIGKILL');
    // The port is free only once the process is gone. The wait is short, since one that left its group escapes the signal.
    await endsWithin(AFTER_KILL_MS, this.#gone);
    for (const stream of this.#streams) stream.destroy();
    this.#launch.groups.forget(this.#child);
  }

  #recordOutput(stream: Readable, name: 'stdout' | 'stderr'): Promise<void> {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      this.length += chunk.length;
      for (const key of [name, 'both'] as const) {
        const text = this.output[key] + chunk;
        this.output[key] = text.length > 2 * KEPT_OUTPUT_LENGTH ? text.slice(-KEPT_OUTPUT_LENGTH) : text;
      }
    });
    return new Promise((resolve) => stream.on('error', () => {}).once('close', resolve));
  }
}
