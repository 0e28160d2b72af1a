import { type ChildProcess, fork } from 'node:child_process';
import type { StepContext } from '../../src/contract/executor.ts';
import type { Reply, Request, Table } from './messages.ts';

/** The build puts `host.ts` there, seen from the chunk that this file ends up in. */
const HOST = new URL('../odbc-host.js', import.meta.url);

/** A process that holds one connection at a time. */
export class DriverProcess {
  readonly #child: ChildProcess;
  #death: Error | undefined;
  #settle: ((reply: Reply | Error) => void) | undefined;

  constructor({ cwd, env }: StepContext) {
    this.#child = fork(HOST, {
      cwd,
      // What the user preloads or debugs is meant for the runner.
      env: { ...env, NODE_OPTIONS: '' },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#child.on('message', (reply: Reply) => this.#settle?.(reply));
    this.#child.on('error', (error) => this.#end(error));
    this.#child.on('exit', (status, signal) => {
      this.#end(new Error(`the driver's process ended with ${signal ?? `status ${status}`}`));
    });
  }

  get isAlive(): boolean {
    return this.#death === undefined;
  }

  async ask(request: Request): Promise<Table> {
    if (this.#death) throw this.#death;
    const reply = await new Promise<Reply | Error>((resolve) => {
      this.#settle = resolve;
      this.#child.send(request);
    });
    if ('table' in reply) return reply.table;
    throw reply instanceof Error ? reply : Object.assign(new Error(reply.message), { code: reply.code });
  }

  kill(): void {
    this.#death ??= new Error("the driver's process was stopped");
    this.#child.kill('SIGKILL');
  }

  #end(cause: Error): void {
    this.#death = cause;
    this.#settle?.(cause);
  }
}

const IDLE = {
  scope: 'run',
  open: (): DriverProcess[] => [],
  close(idle: DriverProcess[]) {
    for (const driver of idle) driver.kill();
  },
} as const;

/** A process serves later steps too, unless its work failed. */
export async function withDriver<Result>(context: StepContext, work: (driver: DriverProcess) => Promise<Result>) {
  const idle = await context.resource('odbc:processes', IDLE);
  const kept = idle.pop();
  const driver = kept?.isAlive ? kept : new DriverProcess(context);
  try {
    const result = await work(driver);
    idle.push(driver);
    return result;
  } catch (error) {
    driver.kill();
    throw error;
  }
}
