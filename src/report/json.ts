import { basename, extname } from 'node:path';
import type { CaseRecord, RunRecord, Status, StepRecord, SuiteRecord, Timing } from '../contract/reporter.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { shorten } from '../diagnostics/printable.ts';
import { flatten } from '../values/flatten.ts';
import { formatJson } from '../values/json-format.ts';
import { toText } from '../values/text.ts';
import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../values/value.ts';
import { formatYaml } from '../values/yaml/format.ts';
import { evaluatedStep } from './evaluated-step.ts';
import {
  type JsonCase,
  type JsonError,
  type JsonReport,
  type JsonStep,
  type JsonSuite,
  REPORT_VERSION,
} from './json-shape.ts';
import { problemText } from './problem-text.ts';

const MAX_TEXT_LENGTH = 250_000;
/** Each level of paths repeats all the data beneath it. */
const MAX_PATH_DEPTH = 16;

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

export function describeSuite(suite: SuiteRecord): JsonSuite<Value> {
  const { path, counts, detail } = suite;
  return {
    name: suite.name,
    description: suite.description,
    testcases: suite.cases.map(describeCase),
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

function describeCase(testCase: CaseRecord): JsonCase<Value> {
  const { detail } = testCase;
  return {
    name: testCase.name,
    vars: flattenToText(detail?.variables),
    skip: detail?.skip ?? null,
    steps: detail?.steps ?? null,
    id: testCase.id,
    number: testCase.number,
    line: testCase.line,
    tags: [...testCase.tags],
    skipped: messages(testCase.skipReasons),
    ...timed(testCase),
    results: nullIfEmpty(testCase.steps.map(describeStep)),
    ...(testCase.warnings.length > 0 && { warnings: testCase.warnings.map(describeProblem) }),
  };
}

function describeStep(step: StepRecord): JsonStep<Value> {
  const { detail, status } = step;
  const assertions = detail?.assertions.map(({ assertion, holds }) => ({ assertion, isOK: holds })) ?? [];
  return {
    name: step.name,
    errors: nullIfEmpty(step.problems.map(describeProblem)),
    skipped: messages(step.skipReasons),
    raw: detail ? toBase64Yaml(detail.written) : '',
    interpolated: detail ? toBase64Yaml(evaluatedStep(detail)) : '',
    number: step.number,
    rangedIndex: step.rangeIndex ?? 0,
    rangedEnable: step.rangeIndex !== undefined,
    inputVars: flattenToText(detail?.variables),
    computedVars: detail?.result ? flattenResult(detail.result) : null,
    computedInfos: nullIfEmpty(step.info),
    assertionsApplied: { ok: status === 'PASS', assertions: nullIfEmpty(assertions) },
    retries: status === 'PASS' ? step.attempts - 1 : step.attempts,
    systemout: step.systemout,
    systemerr: step.systemerr,
    ...timed(step),
    ...describeCourse(step),
  };
}

/** Krait's own fields, each only where it has something to say. */
function describeCourse({ detail, children }: StepRecord): Partial<JsonStep<Value>> {
  // A failed `before` has no detail of its own, only that of its steps.
  if (!detail) return children.some((child) => child.detail) ? { steps: children.map(describeStep) } : {};
  const { source, retried, notes, attachments } = detail;
  return {
    source: { ...source },
    ...(retried.length > 0 && { retried: retried.map((problems) => problems.map(describeProblem)) }),
    ...(notes.length > 0 && { notes: notes.map(cut) }),
    ...(attachments.length > 0 && {
      attachments: attachments.map(({ kind, data }) => ({ kind, data: cutTexts(data) })),
    }),
    ...(children.length > 0 && { steps: children.map(describeStep) }),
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

function flattenResult(root: Mapping): Mapping {
  return mappingOf(flatten(root, MAX_PATH_DEPTH).filter(([path]) => path !== 'result'));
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
