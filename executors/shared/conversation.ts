import { type Place, type StepContext, StepError } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';

const CONNECT_LIMIT_MS = 10_000;
const ANSWER_LIMIT_MS = 60_000;
const GOODBYE_LIMIT_MS = 1000;

export const CLOSED = 'the server closed the connection';

export interface Task {
  /** To be read after "cannot": `declare the queue "orders"`. */
  readonly action: string;
  readonly place?: Place;
  /** Replaces the default limit. 0 is none. */
  readonly limitMs?: number;
}

/** Holds a conversation with a server, and hangs up however it ends. */
export async function converse<Result>(
  context: StepContext,
  talk: (conversation: Conversation) => Promise<Result>,
): Promise<Result> {
  const conversation = new Conversation(context);
  const stop = () => conversation.end(context.signal.reason);
  context.signal.throwIfAborted();
  context.signal.addEventListener('abort', stop);
  try {
    return await talk(conversation);
  } finally {
    context.signal.removeEventListener('abort', stop);
    conversation.end(new Error('the step has ended'));
  }
}

/** One step's connection. No wait in it outlasts the step, the connection or its own limit. */
export class Conversation {
  readonly #ending = new AbortController();
  readonly #hasTimeout: boolean;
  #action = '';

  constructor({ hasTimeout, signal, explain }: StepContext) {
    this.#hasTimeout = hasTimeout;
    // The runner's message for a timeout does not say what took the time.
    explain(() => (signal.aborted ? [`it was waiting to ${this.#action}`] : []));
  }

  /** Fires at the end. A socket that is given it is then destroyed. */
  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  /** The first reason is the one that the step fails with. */
  end(reason: unknown): void {
    this.#ending.abort(reason);
  }

  onEnd(release: () => void): void {
    this.signal.addEventListener('abort', release);
  }

  connect<Result>(server: string, task: Omit<Task, 'action'>, work: () => Promise<Result>): Promise<Result> {
    const limitMs = task.limitMs ?? this.#byDefault(CONNECT_LIMIT_MS);
    return this.wait({ action: `connect to ${server}`, place: task.place, limitMs }, work);
  }

  async wait<Result>({ action, place, limitMs }: Task, work: () => Promise<Result>): Promise<Result> {
    this.#action = action;
    try {
      return await this.#within(limitMs ?? this.#byDefault(ANSWER_LIMIT_MS), work);
    } catch (error) {
      const cause = this.signal.aborted ? this.signal.reason : error;
      throw new StepError(`cannot ${action}: ${describeNetworkError(cause)}`, { place });
    }
  }

  /** The work is done by now, so a goodbye that goes wrong fails nothing. */
  async part(sayGoodbye: () => Promise<unknown>): Promise<void> {
    await this.#within(GOODBYE_LIMIT_MS, sayGoodbye).catch(() => {});
  }

  #byDefault(limitMs: number): number | undefined {
    return this.#hasTimeout ? undefined : limitMs;
  }

  async #within<Result>(limitMs: number | undefined, work: () => Promise<Result>): Promise<Result> {
    this.signal.throwIfAborted();
    let giveUp = () => {};
    const ended = new Promise<never>((_, reject) => {
      giveUp = () => reject(this.signal.reason);
    });
    const timer = limitMs && setTimeout(() => this.end(new Error(`no answer within ${limitMs / 1000} s`)), limitMs);
    this.signal.addEventListener('abort', giveUp);
    try {
      return await Promise.race([ended, work()]);
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', giveUp);
    }
  }
}
