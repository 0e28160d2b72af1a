import type { Builder, TestCase, TestSuite } from 'junit-report-builder';
import type { JsonCase, JsonReport, JsonSuite } from '../../contract/json-report.ts';
import { printable, printableLine, shorten } from '../../diagnostics/printable.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { describeFlakiness, errorsOf, firstErrorsOf, textOfErrors } from '../json-summary.ts';

const junit = lazyPackage<Builder>('junit-report-builder');

const MAX_MESSAGE_LENGTH = 500;
/** Common XML parsers refuse a text node of ten million characters. */
const MAX_OUTPUT_LENGTH = 1_000_000;

/** JUnit with the `file`, `line` and `id` of each case, which most CI systems read, and with Maven Surefire's reruns. */
export function formatJunit(report: JsonReport): string {
  return build(report, (element, testCase, path) => {
    const { line, id, status, failedRuns = [] } = testCase;
    // Of a case that never passed, Surefire shows the first run as its failure, and the others as reruns.
    const [shown = testCase, ...others] = status === 'FAIL' ? [...failedRuns, testCase] : [testCase, ...failedRuns];
    describeCase(element, testCase, shown);
    if (others.length > 0) addRuns(element, status === 'FAIL' ? 'rerun' : 'flaky', others);
    setAttribute(element.file(printableLine(path)), 'line', String(line));
    if (id !== '') setAttribute(element, 'id', id);
  });
}

/** JUnit without all that, since the schema of Jenkins's xUnit plugin has no place for it. */
export function formatJenkins(report: JsonReport): string {
  return build(report, (element, testCase) => {
    describeCase(element, testCase, testCase);
    if (!testCase.flaky) return;
    element.standardError(forCdata(`${describeFlakiness(testCase)}\n\n${textOfErrors(firstErrorsOf(testCase))}`));
  });
}

type Describe = (element: TestCase, testCase: JsonCase<unknown>, path: string) => void;

/** What is used here of xmlbuilder, on which the builder is built. */
interface XmlElement {
  readonly name: string;
  readonly children: readonly XmlElement[];
  ele(name: string, attributes?: object): XmlElement;
  insertBefore(name: string, attributes?: object): XmlElement;
  cdata(text: string): XmlElement;
}

/** One suite at a time, since the builder's tree takes many times the memory of its text. */
function build({ test_suites: suites, interrupted }: JsonReport, describe: Describe): string {
  const texts = suites.map((suite) => buildSuite(suite, interrupted === true, describe));
  const totalOf = (name: string) =>
    texts.reduce((total, text) => total + Number(new RegExp(` ${name}="(\\d+)"`).exec(text)?.[1]), 0);
  const totals = ['tests', 'failures', 'errors'].map((name) => `${name}="${totalOf(name)}"`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals.join(' ')}>\n${texts.join('')}</testsuites>\n`;
}

function buildSuite(suite: JsonSuite<unknown>, isInterrupted: boolean, describe: Describe): string {
  const { name, filename, filepath, duration, start, testcases } = suite;
  const builder = junit().newBuilder();
  const element = builder.testSuite().name(printableLine(name || filename));
  element.time(roundSeconds(duration)).timestamp(new Date(start));
  setAttribute(element, 'package', filepath);
  if (isInterrupted) element.property('interrupted', 'true');
  for (const testCase of testcases) describe(element.testCase().className(printableLine(filename)), testCase, filepath);
  const document = builder.build();
  return document.slice(document.indexOf('  <testsuite '), document.lastIndexOf('</testsuites>'));
}

function describeCase(element: TestCase, testCase: JsonCase<unknown>, shownRun: JsonCase<unknown>): void {
  element.name(printableLine(testCase.name || `case-${testCase.number}`)).time(roundSeconds(testCase.duration));
  if (testCase.status === 'SKIP') element.skipped();

  const failure = failureOf(shownRun);
  if (failure?.isError) element.error(failure.message, undefined, forCdata(failure.text));
  else if (failure) element.failure(failure.message).stacktrace(forCdata(failure.text));
  element.standardOutput(outputOf(shownRun, 'systemout')).standardError(outputOf(shownRun, 'systemerr'));
}

function failureOf(run: JsonCase<unknown>) {
  const errors = errorsOf(run);
  const error = errors.find(({ kind }) => kind === 'error');
  const leading = error ?? errors[0];
  if (!leading) return undefined;
  const message = printableLine(shorten(leading.message, MAX_MESSAGE_LENGTH));
  return { isError: error !== undefined, message, text: textOfErrors(errors) };
}

/** Only of the steps that failed, also where the report has that of the others, as in a merge. */
function outputOf({ results }: JsonCase<unknown>, stream: 'systemout' | 'systemerr'): string {
  const texts = (results ?? []).flatMap((step) => (step.errors && step[stream]) || []);
  return forCdata(shorten(texts.join('\n'), MAX_OUTPUT_LENGTH));
}

/** The builder knows nothing of reruns, so they go into the element that it has built, ahead of the output. */
function addRuns(element: TestCase, kind: 'flaky' | 'rerun', runs: readonly JsonCase<unknown>[]): void {
  const builder = element as unknown as { build(parent: XmlElement): unknown };
  const buildCase = builder.build.bind(element);
  builder.build = (parent) => {
    buildCase(parent);
    const built = parent.children.at(-1) as XmlElement;
    const output = built.children.find(({ name }) => name.startsWith('system-'));
    for (const run of runs) {
      const { isError = false, message = '', text = '' } = failureOf(run) ?? {};
      const name = kind + (isError ? 'Error' : 'Failure');
      const attributes = { message, type: isError ? 'error' : 'failure' };
      const child = output ? output.insertBefore(name, attributes) : built.ele(name, attributes);
      child.ele('stackTrace').cdata(forCdata(text));
      child.ele('system-out').cdata(outputOf(run, 'systemout'));
      child.ele('system-err').cdata(outputOf(run, 'systemerr'));
    }
  };
}

/** The builder has no setter for `line`, `id` or `package`, which CI systems read. */
function setAttribute(element: TestCase | TestSuite, name: string, value: string): void {
  (element as unknown as { _attributes: Record<string, string> })._attributes[name] = printableLine(value);
}

/** The builder splits only the first `]]>` of a text over two CDATA sections, so the others are split here. */
function forCdata(text: string): string {
  const [first = '', ...others] = printable(text).split(']]>');
  return others.length === 0 ? first : `${first}]]>${others.join(']]]]><![CDATA[>')}`;
}

function roundSeconds(seconds: number): number {
  return Number(seconds.toFixed(3));
}
