import { basename, extname } from 'node:path';
import {
  type JsonCase,
  type JsonError,
  type JsonReport,
  type JsonStep,
  type JsonSuite,
  REPORT_VERSION,
} from '../../contract/json-report.ts';
import type { CaseRecord, RunRecord, StepRecord, SuiteRecord, Timing } from '../../contract/reporter.ts';
import { isFlaky } from '../../contract/reporter.ts';
import type { Status } from '../../contract/status.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { isNote } from '../../diagnostics/diagnostic.ts';
import { MAX_TITLE_LENGTH, shorten } from '../../diagnostics/printable.ts';
import { flatten } from '../../values/flatten.ts';
import { formatJson } from '../../values/json/format.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import { evaluatedStep } from '../evaluated-step.ts';
import { problemText } from '../problem-text.ts';

const MAX_TEXT_LENGTH = 250_000;
/** Each level of paths repeats all the data beneath it. */
const MAX_PATH_DEPTH = 16;
/** `result.body`, and nothing beneath it. */
const FIELD_DEPTH = 2;

/** A `brief` step lacks its variables, its YAML and the paths inside its result, which cost far more than the rest. */
export type Extent = 'whole' | 'brief';

type Run = Pick<RunRecord, 'start' | 'seconds' | 'status' | 'suites' | 'isInterrupted' | 'seed' | 'shard' | 'coverage'>;

export function formatJsonReport(report: JsonReport<Value>): string {
  return `${formatJson(report, { indent: '  ' })}\n`;
}

/** As in Venom, the status and the totals are those of the whole run, even in the file of one suite. */
export function describeRun(run: Run, suites: JsonSuite<Value>[]): JsonReport<Value> {
  const { isInterrupted, seed, shard, coverage } = run;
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
  };
}

export function describeSuite(suite: SuiteRecord, extent: Extent): JsonSuite<Value> {
  const { path, counts, detail } = suite;
  return {
    name: suite.name,
    description: suite.description,
    testcases: suite.cases.map((testCase) => describeCase(testCase, extent)),
    vars: flattenToText(detail?.variables),
    secrets: nullIfEmpty(suite.secrets),
    shortname: basename(path, extname(path)),
    filename: basename(path),
    filepath: path,
    computed_vars: detail?.captures ?? {},
    workdir: suite.workdir,
    ...timed(suite),
    nbTestcasesFail: counts.FAIL,
    nbTestcasesPass: counts.PASS,
    nbTestcasesSkip: counts.SKIP,
    ...(suite.position !== undefined && { position: suite.position }),
  };
}

function describeCase(testCase: CaseRecord, extent: Extent): JsonCase<Value> {
  const { detail } = testCase;
  const warnings = testCase.warnings.filter((remark) => !isNote(remark));
  const notes = testCase.warnings.filter(isNote);
  return {
    name: testCase.name,
    title: testCase.title,
    vars: flattenToText(detail?.variables),
    skip: detail?.skip ?? null,
    steps: detail?.steps ?? null,
    id: testCase.id,
    number: testCase.number,
    line: testCase.line,
    tags: [...testCase.tags],
    skipped: messages(testCase.skipReasons),
    ...timed(testCase),
    results: nullIfEmpty(testCase.steps.map((step) => describeStep(step, extent))),
    ...(isFlaky(testCase) && { flaky: true }),
    ...(testCase.failedRuns && { failedRuns: testCase.failedRuns.map((run) => describeCase(run, extent)) }),
    ...(warnings.length > 0 && { warnings: warnings.map(describeProblem) }),
    ...(notes.length > 0 && { notes: notes.map(describeProblem) }),
  };
}

function describeStep(step: StepRecord, extent: Extent): JsonStep<Value> {
  const { detail, status } = step;
  const whole = extent === 'whole' ? detail : undefined;
  const assertions = detail?.assertions.map(({ assertion, holds }) => ({ assertion, isOK: holds })) ?? [];
  return {
    name: step.name,
    title: shorten(step.title, MAX_TITLE_LENGTH),
    errors: nullIfEmpty(step.problems.map(describeProblem)),
    skipped: messages(step.skipReasons),
    raw: whole ? toBase64Yaml(whole.written) : '',
    interpolated: whole ? toBase64Yaml(evaluatedStep(whole)) : '',
    number: step.number,
    rangedIndex: step.rangeIndex ?? 0,
    rangedEnable: step.rangeIndex !== undefined,
    inputVars: flattenToText(whole?.variables),
    computedVars: detail?.result ? flattenResult(detail.result, whole ? MAX_PATH_DEPTH : FIELD_DEPTH) : null,
    computedInfos: nullIfEmpty(step.info),
    assertionsApplied: { ok: status === 'PASS', assertions: nullIfEmpty(assertions) },
    retries: status === 'PASS' ? step.attempts - 1 : step.attempts,
    systemout: step.systemout,
    systemerr: step.systemerr,
    ...timed(step),
    ...describeAdditions(step, extent),
  };
}

/** Krait's own fields, each only where it has something to say. */
function describeAdditions({ detail, children }: StepRecord, extent: Extent): Partial<JsonStep<Value>> {
  const describeChildren = () => children.map((child) => describeStep(child, extent));
  // A failed `before` has no detail of its own, only that of its steps.
  if (!detail) return children.some((child) => child.detail) ? { steps: describeChildren() } : {};
  const { source, retried, notes, attachments } = detail;
  return {
    source: { ...source },
    ...(retried.length > 0 && { retried: retried.map((problems) => problems.map(describeProblem)) }),
    ...(notes.length > 0 && { notes: notes.map(cut) }),
    ...(attachments.length > 0 && {
      attachments: attachments.map(({ kind, data }) => ({ kind, data: cutTexts(data) })),
    }),
    ...(children.length > 0 && { steps: describeChildren() }),
  };
}

function describeProblem(problem: Diagnostic): JsonError {
  const { kind, message, location, expected, actual } = problem;
  return {
    value: problemText(problem),
    message,
    kind: kind === 'error' || kind === 'mistake' ? 'error' : 'failure',
    ...(location && { location: { file: location.file, line: location.line, column: location.column } }),
    ...(expected !== undefined && { expected: cut(expected) }),
    ...(actual !== undefined && { actual: cut(actual) }),
  };
}

function cut(text: string): string {
  return shorten(text, MAX_TEXT_LENGTH);
}

function cutTexts(value: Value): Value {
  if (Array.isArray(value)) return value.map(cutTexts);
  if (isMapping(value)) return mappingOf(entriesOf(value).map(([key, item]) => [key, cutTexts(item)]));
  return typeof value === 'string' ? cut(value) : value;
}

function flattenResult(root: Mapping, depth: number): Mapping {
  return mappingOf(flatten(root, depth).filter(([path]) => path !== 'result'));
}

function flattenToText(variables: Mapping = {}): Record<string, string> {
  return Object.fromEntries(flatten(variables, MAX_PATH_DEPTH).map(([path, value]) => [path, toText(value)]));
}

function timed({ status, start, seconds }: Timing & { readonly status: Status }) {
  const end = new Date(start + seconds * 1000);
  return { status, duration: seconds, start: new Date(start).toISOString(), end: end.toISOString() };
}

function messages(texts: readonly string[]) {
  return nullIfEmpty(texts.map((value) => ({ value })));
}

function nullIfEmpty<Item>(items: readonly Item[]): Item[] | null {
  return items.length > 0 ? [...items] : null;
}

function toBase64Yaml(value: Value): string {
  return Buffer.from(formatYaml(value)).toString('base64');
}
