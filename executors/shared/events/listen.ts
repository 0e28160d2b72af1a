import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { Schema } from '../../../src/contract/schema.ts';
import { countOf } from '../../../src/values/text.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { withhold } from '../../../src/values/withheld.ts';
import { text } from '../keys.ts';
import { attachArrows } from './diagram.ts';
import { Listener } from './listener.ts';
import type { Source } from './protocol.ts';
import { closeView, ensureViews, type View } from './views.ts';

export interface ListenInput {
  listen?: string;
}

export const LISTEN_KEYS: Record<keyof ListenInput, Schema> = {
  listen: text('Starts a listener of this name, from which `receive` steps take the messages that come from now on.'),
};

/** Starts a listener that lives until the case ends, or in a `before` until the suite or context does. */
export async function startListener(name: string, source: Source, context: StepContext): Promise<void> {
  checkListenerName({ listen: name });
  const views = await ensureViews(context);
  const earlier = views.findOwn(name);
  if (earlier) await makeWay(earlier, source, context);

  const listener = new Listener(source, context);
  // One that fails to start keeps its name, so that a later step can give the reason.
  views.add({ name, listener, mailbox: listener.openMailbox(), isOwner: true });
  await listener.start(context.signal);
  attachArrows(context, source, () => [{ kind: 'sent', label: `listen: ${name}` }]);
}

export function checkListenerName({ listen }: ListenInput): void {
  if (listen?.trim() === '') throw new InputError('a listener needs a name', 'listen');
}

/** A step that is retried or repeated starts its listener anew. One for something else would silently end the first. */
async function makeWay(earlier: View, source: Source, { note }: StepContext): Promise<void> {
  const { name, listener, mailbox, isOwner } = earlier;
  if (isOwner && !listener.lost.aborted && listener.source.title !== source.title) {
    throw new InputError(`"${name}" already listens to ${listener.source.title}; choose another name`, 'listen');
  }
  const { size } = mailbox.messages;
  if (size > 0) note(`"${name}" starts anew, without the ${countOf(size, 'message')} that no step took`, 'listen');
  await closeView(earlier);
}

/** Marks the fields in which the step type otherwise gives messages, so that an assertion on them does not hold unseen. */
export function withoutMessages(result: Mapping, fields: readonly string[]): Mapping {
  withhold(result, fields, { reason: 'a step with "listen" reads nothing; take its messages with a receive step' });
  return result;
}
