import type { OutputLog, ResourceDefinition } from '../contract/executor.ts';
import { type Diagnostic, warning } from '../diagnostics/diagnostic.ts';
import { endsWithin } from '../net/deadline.ts';
import { messageOf } from '../support/errors.ts';

/** An app, a plugin or a driver that never answers must not keep the tear-down and the reports from following. */
const MAX_CLOSING_MS = 30_000;
/** The wait for a resource that is still opening is short, since its step has already given up on it. */
const MAX_OPENING_MS = 3000;

interface OpenResource {
  readonly opened: Promise<unknown>;
  close(): Promise<unknown>;
}

/** The things that executors hold open for one case, suite or run. */
export class Resources {
  readonly #open = new Map<string, OpenResource>();
  readonly #outputLogs: OutputLog[] = [];
  /** How a case opens its own stand-in for a thing, by that thing's key. */
  readonly #forCases = new Map<string, ResourceDefinition<unknown>>();
  readonly #outer: Resources | undefined;

  constructor(outer?: Resources) {
    this.#outer = outer;
  }

  get isEmpty(): boolean {
    return this.#open.size === 0;
  }

  /** Opens a case's stand-ins for the things around it. Where several have one key, the nearest wins. */
  async openStandIns(): Promise<void> {
    for (let around = this.#outer; around; around = around.#outer) {
      for (const [key, definition] of around.#forCases) await this.get(key, definition);
    }
  }

  followOutput(log: OutputLog): void {
    this.#outputLogs.push(log);
  }

  /** Those of the contexts and the suite around it too, oldest first. */
  outputLogs(): OutputLog[] {
    return [...(this.#outer?.outputLogs() ?? []), ...this.#outputLogs];
  }

  find<Resource>(key: string): Promise<Resource> | undefined {
    return (this.#open.get(key)?.opened as Promise<Resource> | undefined) ?? this.#outer?.find(key);
  }

  get<Resource>(key: string, definition: ResourceDefinition<Resource>): Promise<Resource> {
    const known = this.#open.get(key);
    if (known) return known.opened as Promise<Resource>;

    const opened = (async () => definition.open())();
    this.#open.set(key, { opened, close: () => closeOnceOpen(opened, definition) });
    opened.then(
      (resource) => this.#offerToCases(key, resource, definition),
      // What failed to open is forgotten, so that the next step can try again.
      () => this.#open.delete(key),
    );
    return opened;
  }

  #offerToCases<Resource>(key: string, resource: Resource, { openForCase, close }: ResourceDefinition<Resource>): void {
    if (openForCase) this.#forCases.set(key, { scope: 'case', open: () => openForCase(resource), close });
  }

  /** Closes everything, last opened first, and gives a warning for each thing that would not close. */
  async close(): Promise<Diagnostic[]> {
    const warnings: Diagnostic[] = [];
    for (const open of [...this.#open.values()].reverse()) {
      await open.close().catch((error: unknown) => warnings.push(warning(`clean-up failed: ${messageOf(error)}`)));
    }
    this.#open.clear();
    return warnings;
  }
}

/** A resource that is slow to open is closed whenever it does open, but the run does not wait for that. */
async function closeOnceOpen<Resource>(opened: Promise<Resource>, definition: ResourceDefinition<Resource>) {
  const closed = opened.then(definition.close, () => {});
  closed.catch(() => {});
  const settled = opened.catch(() => {});
  if (!(await endsWithin(MAX_OPENING_MS, settled))) return;
  if (!(await endsWithin(MAX_CLOSING_MS, closed))) throw new Error(`it did not end within ${MAX_CLOSING_MS / 1000} s`);
}
