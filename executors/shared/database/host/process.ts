import { type ChildProcess, fork } from 'node:child_process';
import type { StepContext } from '../../../../src/contract/executor.ts';
import { DatabaseError } from '../errors.ts';
import type { Reply } from './messages.ts';

/** A driver may log without end, and only its last words are of use. */
const KEPT_STDERR_LENGTH = 65_536;

export interface HostProgram {
  /** The name of its bundle in `dist`. */
  readonly file: string;
  readonly nodeFlags?: string[];
  /** A better cause for a crash than the last error that it printed, if there is one. */
  explainCrash?(stderr: string): string | undefined;
}

/** The runner's end of a host. It takes one request at a time. */
export class HostProcess<Request extends object, Table> {
  readonly #child: ChildProcess;
  #stderr = '';
  #death: Error | undefined;
  #settle: ((reply: Reply<Table> | Error) => void) | undefined;

  constructor({ file, nodeFlags = [], explainCrash }: HostProgram, { cwd, env }: Pick<StepContext, 'cwd' | 'env'>) {
    // This file ends up in a chunk, one folder below the hosts.
    this.#child = fork(new URL(`../${file}`, import.meta.url), {
      cwd,
      // What the user preloads or debugs is meant for the runner.
      env: { ...env, NODE_OPTIONS: '' },
      execArgv: nodeFlags,
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#child.stderr?.on('data', (chunk) => {
      this.#stderr = (this.#stderr + chunk).slice(-KEPT_STDERR_LENGTH);
    });
    this.#child.on('message', (reply: Reply<Table>) => this.#settle?.(reply));
    this.#child.on('error', (error) => this.#die(error));
    this.#child.on('close', (status, signal) => {
      this.#die(new Error(explainCrash?.(this.#stderr) ?? this.#describeEnd(signal ?? `status ${status}`)));
    });
  }

  get isAlive(): boolean {
    return this.#death === undefined;
  }

  async ask(request: Request): Promise<Table> {
    if (this.#death) throw this.#death;
    const reply = await new Promise<Reply<Table> | Error>((resolve) => {
      this.#settle = resolve;
      this.#child.send(request);
    });
    if (reply instanceof Error) throw reply;
    if ('table' in reply) return reply.table;
    throw new DatabaseError(reply.message, reply.details);
  }

  kill(): void {
    this.#death ??= new Error("the driver's process was stopped");
    this.#child.kill('SIGKILL');
  }

  #die(cause: Error): void {
    this.#death = cause;
    this.#settle?.(cause);
  }

  #describeEnd(ending: string): string {
    const lastError = this.#stderr.match(/^\w*Error\b.*/gm)?.at(-1);
    return `the driver's process ended with ${ending}${lastError ? `: ${lastError}` : ''}`;
  }
}
