import { InputError, type Place, type StepContext } from '../../../src/contract/executor.ts';
import { describeMissingListener } from '../../../src/contract/listeners.ts';
import type { Listener } from './listener.ts';
import type { Mailbox } from './mailbox.ts';

const RESOURCE_KEY = 'listeners';

/** A listener as one case or hook sees it. */
export interface View {
  readonly name: string;
  readonly listener: Listener;
  readonly mailbox: Mailbox;
  /** Whether the listener was started here, and not by a `before` around this case. */
  readonly isOwner: boolean;
}

/** The listeners of one case, suite or context, by name. */
class Views {
  readonly #own = new Map<string, View>();
  readonly #outer: Views | undefined;

  constructor(outer?: Views) {
    this.#outer = outer;
  }

  /** With those of the contexts around it. Of two with one name, the nearest wins. */
  get all(): ReadonlyMap<string, View> {
    return this.#outer ? new Map([...this.#outer.all, ...this.#own]) : this.#own;
  }

  findOwn(name: string): View | undefined {
    return this.#own.get(name);
  }

  add(view: View): void {
    this.#own.set(view.name, view);
  }

  /** Gives a case that is beginning an empty mailbox at each listener, behind what earlier steps have caused. */
  async openForCase(): Promise<Views> {
    await Promise.all([...this.all.values()].map(({ listener }) => listener.flush()));
    const views = new Views();
    for (const { name, listener } of this.all.values()) {
      views.add({ name, listener, mailbox: listener.openMailbox(), isOwner: false });
    }
    return views;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#own.values()].map(closeView));
  }
}

export async function closeView({ listener, mailbox, isOwner }: View): Promise<void> {
  listener.closeMailbox(mailbox);
  if (isOwner) await listener.close();
}

/** Those of the running case, or in a `before` those of its suite or context. */
export function ensureViews(context: StepContext): Promise<Views> {
  const outer = context.findResource<Views>(RESOURCE_KEY);
  return context.resource(RESOURCE_KEY, {
    scope: 'case',
    open: async () => new Views(await outer),
    openForCase: (views) => views.openForCase(),
    close: (views) => views.close(),
  });
}

export async function findView(name: string, place: Place, context: StepContext): Promise<View> {
  const views = (await context.findResource<Views>(RESOURCE_KEY))?.all;
  const view = views?.get(name);
  if (!view) throw new InputError(describeMissingListener(name, [...(views?.keys() ?? [])]), place);
  return view;
}
