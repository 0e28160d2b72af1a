import { type ChildProcess, fork } from 'node:child_process';
import type { Mapping } from '../../../src/values/value.ts';
import { rowOf } from '../cells.ts';
import { type Connection, DatabaseError } from '../database.ts';
import type { Parameter } from '../parameters.ts';
import { readCell, toBindable } from './cells.ts';
import type { Location, Reply, Request, Table } from './messages.ts';

/** The build puts `host.ts` there, seen from the chunk that this file ends up in. */
const HOST = new URL('../sqlite-host.js', import.meta.url);

/** Only the process is kept between steps. The file is opened anew, since a step in between may replace it. */
export class SqliteConnection implements Connection {
  readonly #location: Location;
  readonly #host: ChildProcess;
  #stderr = '';
  #death: Error | undefined;
  #settle: ((reply: Reply | Error) => void) | undefined;

  constructor(location: Location, cwd: string) {
    this.#location = location;
    this.#host = fork(HOST, {
      cwd,
      // What the user preloads or debugs is meant for the runner.
      env: { ...process.env, NODE_OPTIONS: '' },
      execArgv: ['--expose-gc'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#host.stderr?.on('data', (chunk) => {
      this.#stderr += chunk;
    });
    this.#host.on('message', (reply: Reply) => this.#settle?.(reply));
    this.#host.on('error', (error) => this.#die(error));
    this.#host.on('close', (status, signal) => this.#die(new Error(this.#describeDeath(signal ?? `status ${status}`))));
  }

  async open(): Promise<void> {
    await this.#ask({ kind: 'open', location: this.#location });
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Mapping[]> {
    const { columns, rows } = await this.#ask({ kind: 'query', sql, parameters: parameters.map(toBindable) });
    return rows.map((row) => rowOf(columns, row, readCell));
  }

  reset(): Promise<void> {
    return this.close();
  }

  resume(): Promise<void> {
    return this.open();
  }

  async close(): Promise<void> {
    await this.#ask({ kind: 'close' });
  }

  destroy(): void {
    this.#host.kill('SIGKILL');
  }

  async #ask(request: Request): Promise<Table> {
    if (this.#death) throw this.#death;
    const reply = await new Promise<Reply | Error>((resolve) => {
      this.#settle = resolve;
      this.#host.send(request);
    });
    if (reply instanceof Error) throw reply;
    if ('table' in reply) return reply.table;
    throw new DatabaseError(reply.message, reply.details);
  }

  #die(error: Error): void {
    this.#death = error;
    this.#settle?.(error);
  }

  #describeDeath(ending: string): string {
    if (this.#stderr.includes('Utf8Error')) return 'a text value is not UTF-8; select it with CAST(… AS BLOB)';
    const lastError = this.#stderr.match(/^\w*Error\b.*/gm)?.at(-1);
    return `its process ended with ${ending}${lastError ? `: ${lastError}` : ''}`;
  }
}
