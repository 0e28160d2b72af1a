import type { StepRecord } from '../contract/reporter.ts';
import { ignore } from '../diagnostics/diagnostic.ts';
import type { RangeItem, Step } from '../suite/model.ts';
import type { Frame } from './frame.ts';
import { problemsFrom } from './problems.ts';
import { StepLog } from './records/step-log.ts';
import { layersOfStep, runStep, type StepEnd } from './step.ts';
import { Collector } from './variables/collector.ts';

export interface StepsEnd {
  readonly records: readonly StepRecord[];
  readonly notRun: number;
  readonly stoppedByMust: boolean;
}

/** Runs the steps of a case, a hook or a user executor. */
export async function runSteps(steps: readonly Step[], frame: Frame): Promise<StepsEnd> {
  const records: StepRecord[] = [];
  for (const [index, step] of steps.entries()) {
    const ends = step.range ? await runRange(step, index + 1, frame) : [await runStep(step, index + 1, frame)];
    for (const { record } of ends) records.push(record);
    const last = ends.at(-1);
    if (last && stopsHere(last, frame)) {
      return { records, notRun: steps.length - index - 1, stoppedByMust: last.stop === 'must' };
    }
  }
  return { records, notRun: 0, stoppedByMust: false };
}

async function runRange(step: Step, number: number, frame: Frame): Promise<StepEnd[]> {
  let items: readonly RangeItem[];
  try {
    items = step.range?.(frame.variables.scope(frame.warn, layersOfStep(number, frame))) ?? [];
  } catch (error) {
    const log = new StepLog(step.node, number);
    log.problems = problemsFrom(error, step.node);
    return [{ record: log.toRecord(), stop: 'broken' }];
  }

  // With no item, or none that runs, what is collected is an empty list.
  for (const { collects, name } of step.captures) {
    if (collects) frame.variables.capture(name(frame.variables.scope(ignore, layersOfStep(number, frame))), []);
  }
  const collector = new Collector();
  const ends: StepEnd[] = [];
  for (const item of items) {
    const end = await runStep(step, number, { ...frame, collector: collector.forItem(item.index) }, item);
    ends.push(end);
    if (stopsHere(end, frame)) break;
  }
  return ends;
}

/** A failed step stops the next only if it says so. But set-up ends at any failure, and tear-down at none. */
function stopsHere({ record, stop }: StepEnd, { run, signal, hook, chain }: Frame): boolean {
  const isInHookItself = chain.length === 0 && hook !== undefined;
  if (hook?.startsWith('after')) return !isInHookItself && (stop !== undefined || signal.aborted);
  return stop !== undefined || signal.aborted || (record.status === 'FAIL' && (run.stopOnFailure || isInHookItself));
}
