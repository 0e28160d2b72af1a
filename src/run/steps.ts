import type { StepRecord } from '../contract/reporter.ts';
import type { RangeItem, Step } from '../suite/model.ts';
import type { Frame } from './frame.ts';
import { Layer } from './layer.ts';
import { problemsFrom } from './problems.ts';
import { runStep, type StepEnd } from './step.ts';
import { StepLog } from './step-log.ts';

export interface StepsEnd {
  readonly records: readonly StepRecord[];
  readonly notRun: number;
  readonly stoppedByMust: boolean;
}

/** Runs the steps of a case or a user executor. A failed step does not stop the next unless it says so. */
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
    const builtins = Layer.of({ 'venom.teststep.number': number });
    items = step.range?.(frame.variables.scope(frame.warn, { builtins })) ?? [];
  } catch (error) {
    const log = new StepLog(step.node, number);
    log.problems = problemsFrom(error, step.node);
    return [{ record: log.toRecord(), stop: 'broken' }];
  }

  const ends: StepEnd[] = [];
  for (const [index, item] of items.entries()) {
    const end = await runStep(step, number, frame, { ...item, index });
    ends.push(end);
    if (stopsHere(end, frame)) break;
  }
  return ends;
}

function stopsHere({ record, stop }: StepEnd, { run, signal }: Frame): boolean {
  return stop !== undefined || signal.aborted || (run.stopOnFailure && record.status === 'FAIL');
}
