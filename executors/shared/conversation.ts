import { type Place, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';

const CONNECT_LIMIT_MS = 10_000;
const ANSWER_LIMIT_MS = 60_000;
const CLOSE_LIMIT_MS = 1000;

export const CLOSED_BY_SERVER = 'the server closed the connection';

interface WaitOptions {
  /** What the step waits for, worded to follow "cannot": `declare the queue "orders"`. */
  readonly action: string;
  readonly place?: Place;
  /** Replaces the default limit. 0 is none. */
  readonly limitMs?: number;
}

/** Runs `talk`, and then closes its connection, whether it succeeded, failed or was interrupted. */
export async function withConversation<Result>(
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

/** One step's connection to a server. Each wait ends with the step, with the connection, or at its own time limit. */
export class Conversation {
  readonly #ending = new AbortController();
  readonly #hasTimeout: boolean;
  #action = '';

  constructor({ hasTimeout, signal, explain }: StepContext) {
    this.#hasTimeout = hasTimeout;
    // The runner's message for a timeout does not say what took the time.
    explain(() => (signal.aborted ? [`it was waiting to ${this.#action}`] : []));
  }

  /** Fires when the conversation ends, which destroys a socket that was opened with this signal. */
  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  /** Ends every wait. Of several reasons, the step fails with the first. */
  end(reason: unknown): void {
    this.#ending.abort(reason);
  }

  onEnd(release: () => void): void {
    this.signal.addEventListener('abort', release);
  }

  connect<Result>(server: string, options: Omit<WaitOptions, 'action'>, work: () => Promise<Result>): Promise<Result> {
    const limitMs = options.limitMs ?? this.#defaultLimit(CONNECT_LIMIT_MS);
    return this.wait({ action: `connect to ${server}`, place: options.place, limitMs }, work);
  }

  async wait<Result>({ action, place, limitMs }: WaitOptions, work: () => Promise<Result>): Promise<Result> {
    this.#action = action;
    try {
      return await this.#within(limitMs ?? this.#defaultLimit(ANSWER_LIMIT_MS), work);
    } catch (error) {
      const cause = this.signal.aborted ? this.signal.reason : error;
      throw new StepError(`cannot ${action}: ${describeNetworkError(cause)}`, { place });
    }
  }

  /** Closes the connection by its protocol. The step's work is done by now, so an error here fails nothing. */
  async closeQuietly(close: () => Promise<unknown>): Promise<void> {
    await this.#within(CLOSE_LIMIT_MS, close).catch(() => {});
  }

  /** A step's own `timeout` replaces the default limits. */
  #defaultLimit(limitMs: number): number | undefined {
    return this.#hasTimeout ? undefined : limitMs;
  }

  /** A timeout ends the whole conversation, since the connection is still busy with the work. */
  #within<Result>(timeoutMs: number | undefined, work: () => Promise<Result>): Promise<Result> {
    return within({ signal: this.signal, timeoutMs }, (signal) => {
      signal.addEventListener('abort', () => this.end(signal.reason));
      return work();
    });
  }
}
