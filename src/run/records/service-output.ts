import { setTimeout as sleep } from 'node:timers/promises';
import type { OutputLog } from '../../contract/executor.ts';
import type { StepRecord } from '../../contract/reporter.ts';
import type { Excerpt } from '../../diagnostics/diagnostic.ts';
import { withExplanation } from '../problems.ts';
import type { Resources } from '../resources.ts';

/** A service often answers first, and prints its traceback just after. */
const LATE_OUTPUT_MS = 50;

/** What the background services print while one case or hook runs. */
export class ServiceOutput {
  readonly #resources: Resources;
  readonly #starts: ReadonlyMap<OutputLog, number> | undefined;

  constructor(resources: Resources) {
    const logs = resources.outputLogs();
    this.#resources = resources;
    if (logs.length > 0) this.#starts = new Map(logs.map((log) => [log, log.length]));
  }

  /** Shows it under the last step that failed. */
  async addTo(steps: readonly StepRecord[]): Promise<readonly StepRecord[]> {
    const logs = this.#resources.outputLogs();
    const index = steps.findLastIndex(({ problems }) => problems.length > 0);
    const step = steps[index];
    if (!step || logs.length === 0) return steps;
    await sleep(LATE_OUTPUT_MS);
    const excerpts = logs.map((log) => this.#excerptOf(log)).filter(({ text }) => text.trim() !== '');
    return steps.with(index, { ...step, problems: withExplanation(step.problems, excerpts) });
  }

  #excerptOf(log: OutputLog): Excerpt {
    return { label: `meanwhile, ${log.name} printed`, text: log.readSince(this.#starts?.get(log) ?? 0), shows: 'end' };
  }
}
