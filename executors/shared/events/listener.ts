import type { StepContext } from '../../../src/contract/executor.ts';
import { within } from '../../../src/net/deadline.ts';
import { Conversation } from '../conversation.ts';
import { Mailbox } from './mailbox.ts';
import { type Delivery, Message } from './message.ts';
import type { Source, Subscription } from './protocol.ts';

const CONFIRM_LIMIT_MS = 10_000;
const FLUSH_LIMIT_MS = 2000;

/** A connection that outlives its step, and puts each message into the mailbox of everyone who is listening. */
export class Listener {
  readonly source: Source;
  readonly #conversation: Conversation;
  readonly #mailboxes = new Set<Mailbox>();
  #subscription: Subscription = {};

  constructor(source: Source, context: StepContext) {
    this.source = source;
    this.#conversation = new Conversation(context);
  }

  /** Fires, with the reason, once messages may be missed. */
  get lost(): AbortSignal {
    return this.#conversation.signal;
  }

  get subscription(): Subscription {
    return this.#subscription;
  }

  /** `signal` is that of the step, and counts only until the listener has started. */
  async start(signal: AbortSignal): Promise<void> {
    const conversation = this.#conversation;
    const lose = (reason: unknown) => conversation.end(reason);
    const stop = () => lose(signal.reason);
    signal.addEventListener('abort', stop);
    try {
      signal.throwIfAborted();
      const feed = { deliver: this.#deliver, lose, signal: conversation.signal, conversation };
      this.#subscription = await this.source.subscribe(feed);
    } catch (error) {
      lose(error);
      throw error;
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }

  /** Gives a mailbox for what comes from now on. */
  openMailbox(): Mailbox {
    const mailbox = new Mailbox();
    this.#mailboxes.add(mailbox);
    return mailbox;
  }

  closeMailbox(mailbox: Mailbox): void {
    this.#mailboxes.delete(mailbox);
  }

  /** Makes sure that the server is still there. If it is not, the listener is lost. */
  async confirm(): Promise<void> {
    await this.#makeRoundTrip(CONFIRM_LIMIT_MS).catch((error: unknown) => this.#conversation.end(error));
  }

  /** Lets the messages arrive that are on their way. A slow server loses nothing, so the listener stays. */
  async flush(): Promise<void> {
    await this.#makeRoundTrip(FLUSH_LIMIT_MS).catch(() => {});
  }

  async close(): Promise<void> {
    await this.#conversation.closeQuietly(async () => this.#subscription.close?.());
    this.#conversation.end(new Error('the listener was closed'));
  }

  #makeRoundTrip(timeoutMs: number): Promise<unknown> {
    return within({ signal: this.lost, timeoutMs }, async () => this.#subscription.confirm?.());
  }

  readonly #deliver = (delivery: Delivery): void => {
    if (this.lost.aborted) return;
    const message = new Message(delivery);
    for (const mailbox of this.#mailboxes) mailbox.add(message);
  };
}
