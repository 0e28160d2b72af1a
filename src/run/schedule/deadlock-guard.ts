/**
 * An app or a plugin in this process may never answer, and leave nothing for Node to wait on.
 * Node would then end the process. Instead, the steps that are waiting fail and the run goes on.
 */
export class DeadlockGuard {
  readonly #waiting = new Set<(error: Error) => void>();

  async watching<Result>(work: () => Promise<Result>): Promise<Result> {
    process.on('beforeExit', this.#failAll);
    try {
      return await work();
    } finally {
      process.off('beforeExit', this.#failAll);
    }
  }

  add(fail: (error: Error) => void): void {
    this.#waiting.add(fail);
  }

  delete(fail: (error: Error) => void): void {
    this.#waiting.delete(fail);
  }

  readonly #failAll = () => {
    if (this.#waiting.size === 0) return;
    for (const fail of this.#waiting) fail(new Error('the step never ends: nothing is under way that could answer it'));
    this.#waiting.clear();
    // Node emits `beforeExit` again only if the event loop had more to do.
    setImmediate(() => {});
  };
}
