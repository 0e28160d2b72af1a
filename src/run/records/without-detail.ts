import type { CaseRecord, StepRecord } from '../../contract/reporter.ts';

/** Lets go of the inputs and results of a case that has been reported. */
export function caseWithoutDetail(record: CaseRecord): CaseRecord {
  const { steps, failedRuns } = record;
  return {
    ...record,
    steps: steps.map(stepWithoutDetail),
    failedRuns: failedRuns?.map(caseWithoutDetail),
    detail: undefined,
  };
}

/** Only a step that failed keeps its output. */
export function stepWithoutDetail(step: StepRecord): StepRecord {
  const output = step.status === 'FAIL' ? undefined : { systemout: '', systemerr: '' };
  return { ...step, ...output, children: step.children.map(stepWithoutDetail), detail: undefined };
}
