import type { CaseRecord, Reporter, Shard, StepRecord, SuiteHeader } from '../../contract/reporter.ts';
import { type LoggedCase, type LoggedStep, type LogLine, RUN_LOG_VERSION } from '../../contract/run-log.ts';
import { cutResult, cutValue } from '../describe/cut.ts';
import { evaluatedStep } from '../describe/evaluated-step.ts';
import { describeVariables, nullIfEmpty, timed } from '../describe/fields.ts';
import { describeCounts, describeHeader, describeRun, describeVerdict } from '../describe/run.ts';
import { describeOutcome } from '../describe/step.ts';
import type { GrowingFile } from '../output/destination.ts';
import { endLineOf, formatLine } from './write.ts';

/** Writes the run log as the run goes. */
export function runLogReporter(file: GrowingFile, shard: Shard | undefined): Reporter {
  const log = (line: LogLine) => file.add(formatLine(line));
  let openSuite: string | undefined;
  const startSuite = (suite: SuiteHeader) => {
    openSuite = suite.path;
    log({ type: 'suite', ...describeHeader(suite) });
  };

  log({
    type: 'run',
    version: RUN_LOG_VERSION,
    start: new Date().toISOString(),
    ...(shard && { shard: { ...shard } }),
  });
  return {
    wantsDetail: true,
    isCaseByCase: true,
    onSuiteStart: startSuite,
    onCaseEnd(testCase, { path }) {
      const { hook, status } = testCase;
      // A failed `before` is the failure of each case, and a context's failed `after` comes later, as a suite.
      const isCase = !hook || (hook === 'after' && status === 'FAIL' && path === openSuite);
      if (isCase || status === 'PASS') log({ type: isCase ? 'case' : 'hook', ...logCase(testCase) });
    },
    onSuiteEnd(suite) {
      const { counts, position, detail } = suite;
      if (openSuite === undefined) {
        startSuite(suite);
        for (const testCase of suite.cases) log({ type: 'case', ...logCase(testCase) });
      }
      openSuite = undefined;
      log({
        type: 'suite-end',
        ...timed(suite),
        ...describeCounts(counts),
        ...(position !== undefined && { position }),
        vars: detail ? describeVariables(detail.variables) : {},
        computed_vars: detail?.captures ?? {},
      });
    },
    onRunEnd(run) {
      log(endLineOf(describeRun(run, [])));
      file.close();
    },
  };
}

function logCase(testCase: CaseRecord): LoggedCase {
  const { detail, steps, failedRuns } = testCase;
  const logged: LoggedCase = Object.assign(describeVerdict(testCase), {
    skip: detail?.skip ?? null,
    steps: detail?.steps ?? null,
    results: nullIfEmpty(steps.map(logStep)),
  });
  if (failedRuns) logged.failedRuns = failedRuns.map(logCase);
  return logged;
}

function logStep(step: StepRecord): LoggedStep {
  const { detail, children } = step;
  const logged: LoggedStep = describeOutcome(step, 'brief');
  if (detail) {
    logged.written = detail.written;
    logged.evaluated = cutValue(evaluatedStep(detail));
  }
  if (detail?.result) logged.produced = cutResult(detail.result);
  if (children.length > 0) logged.steps = children.map(logStep);
  return logged;
}
