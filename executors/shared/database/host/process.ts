import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import type { StepContext } from '../../../../src/contract/executor.ts';
import { InstallationError } from '../../../../src/support/errors.ts';
import { installation } from '../../../../src/support/installation.ts';
import { loading } from '../../../../src/support/lazy.ts';
import { DatabaseError } from '../errors.ts';
import type { Reply, Request } from './messages.ts';

/** A driver may log without end, and only the end of its log explains a crash. */
const KEPT_STDERR_LENGTH = 65_536;

export interface HostProgram {
  /** The name of the program's bundle in `dist`. */
  readonly file: string;
  /** The package that it loads. */
  readonly driver: string;
  /** A better cause for a crash than the last error that it printed, if there is one. */
  explainCrash?(stderr: string): string | undefined;
}

/** The runner's handle on a host, a child process that holds a native driver. It takes one request at a time. */
export class HostProcess<Location, Argument, Table> {
  readonly #child: ChildProcess;
  #stderr = '';
  #hasReplied = false;
  #endedBecause: Error | undefined;
  #settle: ((reply: Reply<Table> | Error) => void) | undefined;

  constructor({ file, driver, explainCrash }: HostProgram, { cwd, env }: Pick<StepContext, 'cwd' | 'env'>) {
    this.#child = fork(
      loading(driver, () => join(installation.folder(driver), 'dist', file)),
      {
        cwd,
        // The user's NODE_OPTIONS, such as --require or --inspect, are meant for the runner alone.
        env: { ...env, NODE_OPTIONS: '' },
        execArgv: [],
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      },
    );
    this.#child.stderr?.on('data', (chunk) => {
      this.#stderr = (this.#stderr + chunk).slice(-KEPT_STDERR_LENGTH);
    });
    this.#child.on('message', (reply: Reply<Table>) => {
      this.#hasReplied = true;
      this.#settle?.(reply);
    });
    this.#child.on('error', (error) => {
      const failedStart = new InstallationError(`cannot start the driver's process: ${error.message}`);
      this.#noteEnd(this.#hasReplied ? error : failedStart);
    });
    this.#child.on('close', (status, signal) => {
      const cause = explainCrash?.(this.#stderr) ?? this.#describeEnd(signal ?? `status ${status}`);
      // A driver crashes by a signal. With a status before any reply, it is the host that could not start.
      this.#noteEnd(this.#hasReplied || signal ? new Error(cause) : new InstallationError(cause));
    });
  }

  get isAlive(): boolean {
    return this.#endedBecause === undefined;
  }

  async open(location: Location): Promise<void> {
    await this.#ask({ kind: 'open', location });
  }

  query(sql: string, parameters: readonly Argument[]): Promise<Table> {
    return this.#ask({ kind: 'query', sql, parameters });
  }

  /** Closes the database. The process lives on, and can open another. */
  async close(): Promise<void> {
    await this.#ask({ kind: 'close' });
  }

  kill(): void {
    this.#endedBecause ??= new Error("the driver's process was stopped");
    this.#child.kill('SIGKILL');
  }

  async #ask(request: Request<Location, Argument>): Promise<Table> {
    if (this.#endedBecause) throw this.#endedBecause;
    const reply = await new Promise<Reply<Table> | Error>((resolve) => {
      this.#settle = resolve;
      this.#child.send(request);
    });
    if (reply instanceof Error) throw reply;
    if ('table' in reply) return reply.table;
    throw new DatabaseError(reply.message, reply.details);
  }

  #noteEnd(cause: Error): void {
    this.#endedBecause = cause;
    this.#settle?.(cause);
  }

  #describeEnd(ending: string): string {
    const lastError = this.#stderr.match(/^\w*Error\b.*/gm)?.at(-1);
    return `the driver's process ended with ${ending}${lastError ? `: ${lastError}` : ''}`;
  }
}
