import type { JsonReport, JsonStep } from '../../contract/json-report.ts';
import type { StepRecord } from '../../contract/reporter.ts';
import type { JsonStrength, StepStrength, StrengthTally } from '../../contract/strength.ts';
import { percentOf } from '../coverage.ts';

const MAX_LISTED = 4;

export interface WeakStep extends StepStrength {
  readonly title: string;
}

/** Adds up the strength of steps, and keeps the weakest. */
export class StrengthLog {
  readonly #tally: StrengthTally = { changes: 0, noticed: 0 };
  /** Of the runs of one step, only the weakest is listed. */
  readonly #weakest = new Map<string, WeakStep>();
  readonly #placesWithGaps = new Set<string>();

  /** Those that miss the most changes come first. */
  get weakest(): WeakStep[] {
    return [...this.#weakest.values()].sort((a, b) => missedBy(b) - missedBy(a));
  }

  /** How many steps have gaps and are not among `weakest`. */
  get unlisted(): number {
    return this.#placesWithGaps.size - this.#weakest.size;
  }

  addRecords(steps: readonly StepRecord[]): void {
    for (const { strength, title, children } of steps) {
      this.addRecords(children);
      if (strength) this.#add({ ...strength, title });
    }
  }

  addReport({ test_suites: suites }: JsonReport): void {
    for (const { filepath, testcases } of suites) {
      for (const { results, line } of testcases) this.#addDescribed(results ?? [], { file: filepath, line });
    }
  }

  summary(minimum: number | undefined): JsonStrength {
    const { changes, noticed } = this.#tally;
    const percent = percentOf({ hit: noticed, total: changes });
    return { percent, changes, noticed, ...(minimum !== undefined && { minimum }) };
  }

  #addDescribed(steps: readonly JsonStep<unknown>[], ofCase: Pick<WeakStep, 'file' | 'line'>): void {
    for (const { strength, source, title, name, steps: children = [] } of steps) {
      this.#addDescribed(children, ofCase);
      if (!strength) continue;
      const { changes, noticed, idle } = strength;
      const { file, line } = source ?? ofCase;
      const hasGaps = noticed < changes || idle.length > 0;
      this.#add({ file, line, title: title ?? name, changes, noticed, hasGaps, describe: () => strength });
    }
  }

  #add(step: WeakStep): void {
    this.#tally.changes += step.changes;
    this.#tally.noticed += step.noticed;
    if (!step.hasGaps) return;
    const place = `${step.file}:${step.line}`;
    this.#placesWithGaps.add(place);
    const rival = this.#weakest.get(place);
    if (rival && missedBy(rival) >= missedBy(step)) return;
    this.#weakest.set(place, step);
    const surplus = this.weakest[MAX_LISTED];
    if (surplus) this.#weakest.delete(`${surplus.file}:${surplus.line}`);
  }
}

function missedBy({ changes, noticed }: StrengthTally): number {
  return changes - noticed;
}

/** One of several shards sees only its own steps, so it never falls short. A run that changed nothing does. */
export function isTooWeak({ changes, noticed, minimum }: JsonStrength, shard?: { readonly total: number }): boolean {
  if (!minimum || (shard && shard.total > 1)) return false;
  return changes === 0 || (noticed * 100) / changes < minimum;
}
