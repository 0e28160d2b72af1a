import type { CaseRecord, Reporter, StepRecord, SuiteHeader } from '../contract/reporter.ts';
import { countStatuses } from '../contract/status.ts';
import { runError } from '../diagnostics/diagnostic.ts';
import { describeThrown } from '../support/errors.ts';

/** Stands where a suite has its path. */
export const UNCAUGHT_ERRORS_PATH = 'outside any step';

const NAME = 'uncaught errors';
/** An interval may throw without end. */
const MAX_ERRORS = 20;

/** These errors belong to no step, so they are reported as a failed suite of one case, which every format can show. */
export function reportUncaughtErrors(errors: readonly unknown[], workdir: string, reporter: Reporter): void {
  const outcome = { name: NAME, title: NAME, status: 'FAIL', start: Date.now(), seconds: 0 } as const;
  const causes = new Set(errors.slice(0, MAX_ERRORS).map(describeThrown));
  const step: StepRecord = {
    ...outcome,
    number: 0,
    attempts: 0,
    problems: [...causes].map((cause) => runError(`a plugin or an app left an error uncaught: ${cause}`)),
    skipReasons: [],
    info: [],
    systemout: '',
    systemerr: '',
    children: [],
  };
  const testCase: CaseRecord = {
    ...outcome,
    id: '',
    number: 0,
    line: 1,
    tags: [],
    skipReasons: [],
    steps: [step],
    stepsNotRun: 0,
    warnings: [],
  };
  const header: SuiteHeader = {
    name: NAME,
    description: '',
    path: UNCAUGHT_ERRORS_PATH,
    fileKey: '_uncaught_errors',
    workdir,
    secrets: [],
  };
  reporter.onSuiteStart?.(header);
  reporter.onCaseEnd?.(testCase, header);
  reporter.onSuiteEnd?.({ ...header, ...outcome, counts: countStatuses([testCase]), cases: [testCase] });
}
