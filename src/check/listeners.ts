import { describeMissingListener } from '../contract/listeners.ts';
import { mistake } from '../diagnostics/diagnostic.ts';
import { describeAt } from '../run/place.ts';
import type { BuiltinAction, Step } from '../suite/model.ts';
import type { Mapping } from '../values/value.ts';
import type { Findings } from './findings.ts';

/** The listeners that the steps of a case, a hook or a user executor have started so far. */
export class ListenerNames {
  readonly #own = new Set<string>();
  readonly #outer: ListenerNames | undefined;
  #hasUnknown = false;

  constructor(outer?: ListenerNames) {
    this.#outer = outer;
  }

  /** With those around it. */
  get all(): string[] {
    return [...this.#own, ...(this.#outer?.all ?? [])];
  }

  /** Without a name, a step may have started a listener of any name. */
  add(name?: string): void {
    if (name === undefined) this.#hasUnknown = true;
    else this.#own.add(name);
  }

  /** What a user executor starts lives on in its caller. */
  absorb(inner: ListenerNames): void {
    for (const name of inner.#own) this.add(name);
    if (inner.#hasUnknown) this.add();
  }

  mayHave(name: string): boolean {
    return this.#hasUnknown || this.#own.has(name) || this.#outer?.mayHave(name) === true;
  }
}

/** Notes the listener that a step starts, and looks for the one that it names. `known` has the keys with known values. */
export function checkListeners(
  { executor, properties }: BuiltinAction,
  known: Mapping,
  step: Step,
  { listeners, findings }: { listeners: ListenerNames; findings: Findings },
): void {
  const { listenerKey } = executor;
  const wanted = listenerKey && known[listenerKey];
  if (listenerKey && typeof wanted === 'string' && !listeners.mayHave(wanted)) {
    findings.report(describeAt(mistake, describeMissingListener(wanted, listeners.all), step, listenerKey));
  }
  if (properties.some(([key]) => key === 'listen')) {
    listeners.add(typeof known.listen === 'string' ? known.listen : undefined);
  }
}
