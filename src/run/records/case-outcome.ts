import type { CaseRecord, StepRecord } from '../../contract/reporter.ts';
import { countStatuses, overallStatus } from '../../contract/status.ts';
import { type Diagnostic, identityOf, isNote, runError } from '../../diagnostics/diagnostic.ts';
import type { MappingNode } from '../../suite/node.ts';
import { messageOf } from '../../support/errors.ts';
import type { RunContext } from '../frame.ts';
import { withNote } from '../problems.ts';
import { StepLog } from './step-log.ts';

/** How a case or a hook went. */
export type CaseOutcome = Pick<CaseRecord, 'steps' | 'skipReasons' | 'stepsNotRun'> & {
  /** It was skipped because something else failed, or the run was interrupted. */
  readonly isLeftOutByFailure?: boolean;
};

export function skipped(skipReasons: readonly string[]): CaseOutcome {
  return { steps: [], skipReasons, stepsNotRun: 0 };
}

export function leftOutByFailure(reason: string): CaseOutcome {
  return { ...skipped([reason]), isLeftOutByFailure: true };
}

export function hasFailed(steps: readonly StepRecord[]): boolean {
  return steps.some(({ status }) => status === 'FAIL');
}

/** Reports keep problems with steps, so those of the case itself get a step of their own, numbered 0. */
export function failureOutsideSteps(node: MappingNode, name: string, problems: readonly Diagnostic[]): StepRecord {
  const log = new StepLog(node, 0);
  log.name = name;
  log.problems = problems;
  return log.toRecord();
}

/** Steps that a signal cut short have not passed, even if none of them failed. */
export function withInterruption(steps: readonly StepRecord[], node: MappingNode, signal: AbortSignal) {
  if (!signal.aborted || hasFailed(steps)) return steps;
  return [...steps, failureOutsideSteps(node, 'interrupted', [runError(messageOf(signal.reason), node)])];
}

/** Gives a case its status. Under `--strict`, its warnings become a failure. */
export function judgeCase(outcome: CaseOutcome, remarks: readonly Diagnostic[], node: MappingNode, run: RunContext) {
  const failing = run.strict ? remarks.filter((remark) => !isNote(remark)) : [];
  const steps = failing.length > 0 ? [...outcome.steps, strictFailure(node, failing)] : outcome.steps;
  // The hooks around a case can fail it, but they test nothing.
  const counted = steps.filter(({ hook, status }) => hook === undefined || status === 'FAIL');
  const status = overallStatus(countStatuses(counted));
  return {
    steps,
    skipReasons: outcome.skipReasons,
    stepsNotRun: outcome.stepsNotRun,
    status,
    warnings: run.strict ? remarks.filter(isNote) : remarks,
  };
}

function strictFailure(node: MappingNode, warnings: readonly Diagnostic[]): StepRecord {
  const distinct = [...new Map(warnings.map((diagnostic) => [identityOf(diagnostic), diagnostic])).values()];
  const problems = distinct.map((diagnostic) => withNote(diagnostic, '--strict makes this a failure'));
  return failureOutsideSteps(node, 'warnings', problems);
}
