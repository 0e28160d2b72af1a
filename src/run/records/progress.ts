import type { CaseRecord, Reporter } from '../../contract/reporter.ts';

/** Counts as things happen, ahead of the reports, which wait for their turn. */
export class Progress {
  readonly #reporter: Reporter;
  readonly #state = { total: 0, done: 0, failed: 0, running: new Set<string>() };

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  addCases(count: number): void {
    this.#state.total += count;
  }

  suiteStarted(path: string): void {
    this.#state.running.add(path);
    this.#reporter.onProgress?.(this.#state);
  }

  caseEnded({ status }: CaseRecord): void {
    this.#state.done++;
    if (status === 'FAIL') this.#state.failed++;
    this.#reporter.onProgress?.(this.#state);
  }

  suiteEnded(path: string): void {
    this.#state.running.delete(path);
    this.#reporter.onProgress?.(this.#state);
  }
}
