import type { CaseRecord, Reporter, StepRecord, SuiteHeader, SuiteRecord } from '../contract/reporter.ts';
import { countStatuses } from '../contract/status.ts';
import { type Diagnostic, runError } from '../diagnostics/diagnostic.ts';
import { describeThrown } from '../support/errors.ts';

/** Stands where a suite has its path. */
export const UNCAUGHT_ERRORS_PATH = 'outside any step';

const NAME = 'uncaught errors';
/** An interval may throw without end. */
const MAX_ERRORS = 20;

/** These errors belong to no step, so they are reported as a failed suite of one case, which every format can show. */
export function reportUncaughtErrors(errors: readonly unknown[], workdir: string, reporter: Reporter): void {
  const causes = new Set(errors.slice(0, MAX_ERRORS).map(describeThrown));
  const problems = [...causes].map((cause) => runError(`a plugin or an app left an error uncaught: ${cause}`));
  const suite = suiteOfErrors({ name: NAME, path: UNCAUGHT_ERRORS_PATH, workdir, start: Date.now() }, problems);
  const { cases, ...header } = suite;
  reporter.onSuiteStart?.(header);
  for (const testCase of cases) reporter.onCaseEnd?.(testCase, header);
  reporter.onSuiteEnd?.(suite);
}

/** A failed suite of one case, for errors that belong to no step. */
export function suiteOfErrors(
  { name, path, workdir, start }: Pick<SuiteRecord, 'name' | 'path' | 'workdir' | 'start'>,
  problems: readonly Diagnostic[],
): SuiteRecord {
  const outcome = { name, title: name, status: 'FAIL', start, seconds: 0 } as const;
  const step: StepRecord = {
    ...outcome,
    number: 0,
    attempts: 0,
    problems,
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
    name,
    description: '',
    path,
    fileKey: `_${name.replaceAll(' ', '_')}`,
    workdir,
    secrets: [],
  };
  return { ...header, ...outcome, counts: countStatuses([testCase]), cases: [testCase] };
}
