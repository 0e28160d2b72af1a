// Turns records into the JSON report, from which every format can be written.
import { basename, extname } from 'node:path';
import { type JsonCase, type JsonReport, type JsonSuite, REPORT_VERSION } from '../../contract/json-report.ts';
import type { Extent } from '../../contract/report-format.ts';
import type { CaseRecord, RunRecord, SuiteHeader, SuiteRecord } from '../../contract/reporter.ts';
import { isFlaky } from '../../contract/reporter.ts';
import type { Counts } from '../../contract/status.ts';
import { isNote } from '../../diagnostics/diagnostic.ts';
import { withLazyFields } from '../../values/lazy-fields.ts';
import type { Value } from '../../values/value.ts';
import { describeProblem, describeVariables, messages, nullIfEmpty, timed } from './fields.ts';
import { describeStep } from './step.ts';

type Run = Pick<
  RunRecord,
  'start' | 'seconds' | 'status' | 'suites' | 'isInterrupted' | 'seed' | 'shard' | 'coverage' | 'strength'
>;

/** As in Venom, the status and the totals are those of the whole run, even in the file of one suite. */
export function describeRun(run: Run, suites: JsonSuite<Value>[]): JsonReport<Value> {
  const { isInterrupted, seed, shard, coverage, strength } = run;
  return {
    version: REPORT_VERSION,
    test_suites: suites,
    nbTestsuitesFail: run.suites.FAIL,
    nbTestsuitesPass: run.suites.PASS,
    nbTestsuitesSkip: run.suites.SKIP,
    ...timed(run),
    ...(isInterrupted && { interrupted: true }),
    ...(seed !== undefined && { seed }),
    ...(shard && { shard: { ...shard } }),
    ...(coverage && { coverage }),
    ...(strength && { strength }),
  };
}

export function describeSuite(suite: SuiteRecord, extent: Extent): JsonSuite<Value> {
  const { counts, hooks = [] } = suite;
  const detail = extent === 'whole' ? suite.detail : undefined;
  const describeAll = (cases: readonly CaseRecord[]) => cases.map((testCase) => describeCase(testCase, extent));
  const described: JsonSuite<Value> = {
    ...describeHeader(suite),
    testcases: describeAll(suite.cases),
    vars: {},
    computed_vars: detail?.captures ?? {},
    ...timed(suite),
    ...describeCounts(counts),
    ...(suite.position !== undefined && { position: suite.position }),
    ...(hooks.length > 0 && { hooks: describeAll(hooks) }),
  };
  return detail ? withLazyFields(described, { vars: () => describeVariables(detail.variables) }) : described;
}

export function describeHeader({ name, description, secrets, path, workdir }: Omit<SuiteHeader, 'fileKey'>) {
  return {
    name,
    description,
    secrets: nullIfEmpty(secrets),
    shortname: basename(path, extname(path)),
    filename: basename(path),
    filepath: path,
    workdir,
  };
}

export function describeCounts(counts: Counts) {
  return { nbTestcasesFail: counts.FAIL, nbTestcasesPass: counts.PASS, nbTestcasesSkip: counts.SKIP };
}

function describeCase(testCase: CaseRecord, extent: Extent): JsonCase<Value> {
  const { failedRuns } = testCase;
  const detail = extent === 'whole' ? testCase.detail : undefined;
  const described: JsonCase<Value> = Object.assign(describeVerdict(testCase), {
    vars: {},
    skip: detail?.skip ?? null,
    steps: detail?.steps ?? null,
    results: nullIfEmpty(testCase.steps.map((step) => describeStep(step, extent))),
  });
  if (failedRuns) described.failedRuns = failedRuns.map((run) => describeCase(run, extent));
  return detail ? withLazyFields(described, { vars: () => describeVariables(detail.variables) }) : described;
}

/** What a case has alike in the JSON report and in the run log. */
export function describeVerdict(testCase: CaseRecord) {
  const warnings = testCase.warnings.filter((remark) => !isNote(remark));
  const notes = testCase.warnings.filter(isNote);
  return {
    name: testCase.name,
    title: testCase.title,
    id: testCase.id,
    number: testCase.number,
    line: testCase.line,
    tags: [...testCase.tags],
    skipped: messages(testCase.skipReasons),
    ...timed(testCase),
    ...(isFlaky(testCase) && { flaky: true as const }),
    ...(warnings.length > 0 && { warnings: warnings.map(describeProblem) }),
    ...(notes.length > 0 && { notes: notes.map(describeProblem) }),
  };
}
