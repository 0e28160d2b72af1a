import type { ResourceDefinition } from '../contract/executor.ts';
import { type Diagnostic, warning } from '../diagnostics/diagnostic.ts';
import { messageOf } from '../values/errors.ts';

interface Held {
  readonly opened: Promise<unknown>;
  close(): Promise<unknown>;
}

/** The things that executors hold open for one case, suite or run. */
export class Resources {
  readonly #held = new Map<string, Held>();
  readonly #outer: Resources | undefined;

  constructor(outer?: Resources) {
    this.#outer = outer;
  }

  find<Resource>(key: string): Promise<Resource> | undefined {
    return (this.#held.get(key)?.opened as Promise<Resource> | undefined) ?? this.#outer?.find(key);
  }

  get<Resource>(key: string, definition: ResourceDefinition<Resource>): Promise<Resource> {
    const known = this.#held.get(key);
    if (known) return known.opened as Promise<Resource>;

    const opened = (async () => definition.open())();
    this.#held.set(key, { opened, close: () => opened.then(definition.close, () => {}) });
    // What failed to open is forgotten, so that the next step can try again.
    opened.catch(() => this.#held.delete(key));
    return opened;
  }

  /** Closes everything, last opened first, and gives a warning for each thing that would not close. */
  async close(): Promise<Diagnostic[]> {
    const warnings: Diagnostic[] = [];
    for (const held of [...this.#held.values()].reverse()) {
      await held.close().catch((error: unknown) => warnings.push(warning(`clean-up failed: ${messageOf(error)}`)));
    }
    this.#held.clear();
    return warnings;
  }
}
