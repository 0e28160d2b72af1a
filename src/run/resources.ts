import type { ResourceDefinition } from '../contract/executor.ts';
import { type Diagnostic, warning } from '../diagnostics/diagnostic.ts';
import { messageOf } from '../support/errors.ts';

/** An app, a plugin or a driver that never answers must not keep the tear-down and the reports from following. */
const MAX_CLOSING_MS = 30_000;
/** Its step has already given up on it. */
const MAX_OPENING_MS = 3000;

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
    this.#held.set(key, { opened, close: () => closeOnceOpen(opened, definition) });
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

/** What is too slow to open is still closed if it ever does, but is not waited for. */
async function closeOnceOpen<Resource>(opened: Promise<Resource>, definition: ResourceDefinition<Resource>) {
  const closed = opened.then(definition.close, () => {});
  closed.catch(() => {});
  const settled = opened.catch(() => {});
  if (!(await endsWithin(MAX_OPENING_MS, settled))) return;
  if (!(await endsWithin(MAX_CLOSING_MS, closed))) throw new Error(`it did not end within ${MAX_CLOSING_MS / 1000} s`);
}

function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, false);
    work.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
  });
}
