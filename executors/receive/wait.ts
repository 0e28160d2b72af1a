import type { Message } from '../shared/events/message.ts';
import type { View } from '../shared/events/views.ts';
import type { Expectation } from './input.ts';
import { compareMessage } from './pattern.ts';

/**
 * Gathers the messages that match, until they decide the step, the time is up, or the listener can no longer be trusted.
 * Each message is compared once, as it comes.
 */
export async function awaitMatches(view: View, expectation: Expectation, signal: AbortSignal): Promise<Message[]> {
  const { listener, mailbox } = view;
  const { pattern, count, isExact, withinMs } = expectation;
  const decisiveCount = isExact ? count + 1 : count;
  const matches: Message[] = [];
  const mistakes: unknown[] = [];
  const waiting = new AbortController();
  const stop = () => waiting.abort();
  const stopped = new Promise((resolve) => waiting.signal.addEventListener('abort', resolve));

  mailbox.watch((message) => {
    try {
      if (compareMessage(pattern, message).length === 0) matches.push(message);
    } catch (error) {
      // This runs in the protocol's callback, which must not throw.
      mistakes.push(error);
    }
    if (matches.length === decisiveCount || mistakes.length > 0) stop();
  }, waiting.signal);

  for (const cause of [signal, listener.lost, mailbox.overflow]) {
    if (cause.aborted) stop();
    else cause.addEventListener('abort', stop, { signal: waiting.signal });
  }
  const timer = setTimeout(async () => {
    if (isExact) await listener.confirm();
    // Timers fire before sockets are read, so a busy process may not yet have seen what came in time.
    setImmediate(stop);
  }, withinMs);
  await stopped;
  clearTimeout(timer);

  signal.throwIfAborted();
  if (mistakes.length > 0) throw mistakes[0];
  return matches;
}
