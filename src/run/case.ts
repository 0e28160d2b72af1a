import type { CaseRecord, StepRecord } from '../contract/reporter.ts';
import { type Diagnostic, identityOf, runError } from '../diagnostics/diagnostic.ts';
import { Fields } from '../suite/fields.ts';
import type { TestCase } from '../suite/model.ts';
import { messageOf } from '../values/errors.ts';
import { dataOf } from '../values/yaml/tree.ts';
import { unmetConditions } from './assert.ts';
import type { Frame, SuiteContext } from './frame.ts';
import { labelOf } from './label.ts';
import { Layer } from './layer.ts';
import { problemsFrom, withNote } from './problems.ts';
import { Resources } from './resources.ts';
import type { Scope } from './scope.ts';
import { hideSecretsIn } from './secrets.ts';
import { slugOf } from './slug.ts';
import { countStatuses, overallStatus } from './status.ts';
import { StepLog } from './step-log.ts';
import { runSteps } from './steps.ts';
import { startStopwatch } from './stopwatch.ts';
import { variableSubjects } from './subject.ts';
import { Variables } from './variables.ts';

export interface CaseOrder {
  readonly testCase: TestCase;
  readonly number: number;
  /** From loading. The case shows them, or fails on them under `--strict`. */
  readonly warnings: readonly Diagnostic[];
  /** Set when the case is not to be run. */
  readonly skipReason?: string;
}

type Course = Pick<CaseRecord, 'steps' | 'skipReasons' | 'stepsNotRun'>;

export async function runCase(order: CaseOrder, suite: SuiteContext): Promise<CaseRecord> {
  const { testCase, number, skipReason } = order;
  const { run } = suite;
  const timing = startStopwatch();
  const warnings = [...order.warnings];
  const warn = (diagnostic: Diagnostic) => warnings.push(diagnostic);

  const suiteScope = suite.scopeWith(warn);
  const name = slugOf(labelOf(testCase.name, suiteScope));
  const frame = frameFor(testCase, name, suite, warn);
  const scope = frame.variables.scope(warn);
  hideSecretsIn(scope, suite);

  const course = skipReason === undefined ? await follow(testCase, scope, frame) : skipped([skipReason]);
  warnings.push(...(await frame.resources.case.close()));
  const failsOnWarnings = run.strict && warnings.length > 0;
  const steps = failsOnWarnings ? [...course.steps, strictFailure(testCase, warnings)] : course.steps;
  return {
    name,
    id: labelOf(testCase.id, suiteScope),
    number,
    line: testCase.node.source.lineAt(testCase.node.start).line,
    status: overallStatus(countStatuses(steps)),
    ...timing(),
    ...course,
    steps,
    warnings: run.strict ? [] : warnings.filter(run.isNew),
    detail: run.keepsDetail ? detailOf(testCase, scope) : undefined,
  };
}

function frameFor(testCase: TestCase, name: string, suite: SuiteContext, warn: Frame['warn']): Frame {
  const { run } = suite;
  const variables = new Variables(suite.variables, {
    name,
    builtins: Layer.of({ 'venom.testcase': name, 'venom.testcase.totalSteps': testCase.steps.length }),
    own: testCase.variables.length > 0 ? Layer.declared(testCase.variables) : undefined,
    isUserExecutor: false,
    keepsResults: run.usage.needsResultsOf(name),
  });
  const resources = { case: new Resources(), suite: suite.resources, run: run.resources };
  return { run, suite, variables, resources, chain: [], signal: run.signal, warn };
}

async function follow(testCase: TestCase, scope: Scope, frame: Frame): Promise<Course> {
  try {
    const conditions = testCase.conditions(scope);
    const bench = { subjects: variableSubjects(scope, undefined), scope, frame };
    const unmet = conditions.length === 0 ? [] : await unmetConditions(conditions, bench);
    if (unmet.length > 0) return skipped(unmet);
  } catch (error) {
    const steps = [failureOutsideSteps(testCase, 'skip', problemsFrom(error, testCase.node))];
    return { steps, skipReasons: [], stepsNotRun: testCase.steps.length };
  }

  const { records, notRun } = await runSteps(testCase.steps, frame);
  const isCutShort = frame.signal.aborted && records.every(({ status }) => status !== 'FAIL');
  if (!isCutShort) return { steps: records, skipReasons: [], stepsNotRun: notRun };
  const interruption = failureOutsideSteps(testCase, 'interrupted', [
    runError(messageOf(frame.signal.reason), testCase.node),
  ]);
  return { steps: [...records, interruption], skipReasons: [], stepsNotRun: notRun };
}

function skipped(skipReasons: readonly string[]): Course {
  return { steps: [], skipReasons, stepsNotRun: 0 };
}

function strictFailure(testCase: TestCase, warnings: readonly Diagnostic[]): StepRecord {
  const distinct = [...new Map(warnings.map((diagnostic) => [identityOf(diagnostic), diagnostic])).values()];
  const problems = distinct.map((diagnostic) => withNote(diagnostic, '--strict makes this a failure'));
  return failureOutsideSteps(testCase, 'warnings', problems);
}

/** Reports keep problems with steps, so those of the case itself get a step of their own, numbered 0. */
function failureOutsideSteps({ node }: TestCase, name: string, problems: readonly Diagnostic[]): StepRecord {
  const log = new StepLog(node, 0);
  log.name = name;
  log.problems = problems;
  return log.toRecord();
}

function detailOf({ node }: TestCase, scope: Scope): CaseRecord['detail'] {
  const written = (key: string) => {
    const value = new Fields(node).take(key);
    return value ? dataOf(value) : null;
  };
  return { skip: written('skip'), steps: written('steps'), variables: scope.snapshot() };
}
