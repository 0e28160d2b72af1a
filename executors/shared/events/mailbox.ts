import { describeSize, MIB } from '../../../src/support/limits.ts';
import type { Message } from './message.ts';

/** How much one mailbox holds that no step has taken. */
const MAX_MESSAGES = 250_000;
const MAX_BYTES = 128 * MIB;

export const MAILBOX_LIMIT = `${MAX_MESSAGES} messages or ${describeSize(MAX_BYTES)}`;

/** The messages that one case or hook has not taken yet, oldest first. */
export class Mailbox {
  readonly #messages = new Set<Message>();
  readonly #watchers = new Set<(message: Message) => void>();
  readonly #overflow = new AbortController();
  #bytes = 0;
  #takenCount = 0;
  #lastTaken: Message | undefined;

  get messages(): ReadonlySet<Message> {
    return this.#messages;
  }

  get takenCount(): number {
    return this.#takenCount;
  }

  get lastTaken(): Message | undefined {
    return this.#lastTaken;
  }

  /** Fires when the limit is passed. The mailbox then stays empty, since nothing can be concluded from a part. */
  get overflow(): AbortSignal {
    return this.#overflow.signal;
  }

  add(message: Message): void {
    if (this.overflow.aborted) return;
    this.#messages.add(message);
    this.#bytes += message.size;
    if (this.#messages.size > MAX_MESSAGES || this.#bytes > MAX_BYTES) {
      this.#messages.clear();
      this.#overflow.abort();
      return;
    }
    for (const watcher of this.#watchers) watcher(message);
  }

  take(messages: readonly Message[]): void {
    for (const message of messages) {
      if (!this.#messages.delete(message)) continue;
      this.#bytes -= message.size;
      this.#takenCount++;
      this.#lastTaken = message;
    }
  }

  /** Shows `watcher` the messages that are here and then each that comes, until the signal fires. */
  watch(watcher: (message: Message) => void, signal: AbortSignal): void {
    for (const message of this.#messages) {
      if (signal.aborted) break;
      watcher(message);
    }
    if (signal.aborted) return;
    this.#watchers.add(watcher);
    signal.addEventListener('abort', () => this.#watchers.delete(watcher));
  }
}
