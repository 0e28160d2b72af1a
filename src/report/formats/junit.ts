import type { Builder, TestCase, TestSuite } from 'junit-report-builder';
import type { JsonCase, JsonReport, JsonSuite } from '../../contract/json-report.ts';
import { printable, printableLine, shorten } from '../../diagnostics/printable.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { errorsOf, textOfErrors } from '../json-summary.ts';

const junit = lazyPackage<Builder>('junit-report-builder');

const MAX_MESSAGE_LENGTH = 500;
/** Common XML parsers refuse a text node of ten million characters. */
const MAX_OUTPUT_LENGTH = 1_000_000;

/** JUnit with the `file`, `line` and `id` of each case, which most CI systems read. */
export function formatJunit(report: JsonReport): string {
  return build(report, (element, { line, id }, path) => {
    setAttribute(element.file(printableLine(path)), 'line', String(line));
    if (id !== '') setAttribute(element, 'id', id);
  });
}

/** JUnit without `file`, `line` and `id`, since the schema of Jenkins's xUnit plugin has no place for them. */
export function formatJenkins(report: JsonReport): string {
  return build(report, () => {});
}

type Locate = (element: TestCase, testCase: JsonCase<unknown>, path: string) => void;

/** One suite at a time, since the builder's tree takes many times the memory of its text. */
function build({ test_suites: suites, interrupted }: JsonReport, locate: Locate): string {
  const texts = suites.map((suite) => buildSuite(suite, interrupted === true, locate));
  const totalOf = (name: string) =>
    texts.reduce((total, text) => total + Number(new RegExp(` ${name}="(\\d+)"`).exec(text)?.[1]), 0);
  const totals = ['tests', 'failures', 'errors'].map((name) => `${name}="${totalOf(name)}"`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals.join(' ')}>\n${texts.join('')}</testsuites>\n`;
}

function buildSuite(suite: JsonSuite<unknown>, isInterrupted: boolean, locate: Locate): string {
  const { name, filename, filepath, duration, start, testcases } = suite;
  const builder = junit().newBuilder();
  const element = builder.testSuite().name(printableLine(name || filename));
  element.time(roundSeconds(duration)).timestamp(new Date(start));
  setAttribute(element, 'package', filepath);
  if (isInterrupted) element.property('interrupted', 'true');
  for (const testCase of testcases) {
    const child = element.testCase().className(printableLine(filename));
    describeCase(child, testCase);
    locate(child, testCase, filepath);
  }
  const document = builder.build();
  return document.slice(document.indexOf('  <testsuite '), document.lastIndexOf('</testsuites>'));
}

function describeCase(element: TestCase, testCase: JsonCase<unknown>): void {
  element.name(printableLine(testCase.name || `case-${testCase.number}`)).time(roundSeconds(testCase.duration));
  if (testCase.status === 'SKIP') element.skipped();

  const errors = errorsOf(testCase);
  const error = errors.find(({ kind }) => kind === 'error');
  const leading = error ?? errors[0];
  const message = leading && printableLine(shorten(leading.message, MAX_MESSAGE_LENGTH));
  if (error) element.error(message, undefined, forCdata(textOfErrors(errors)));
  else if (leading) element.failure(message).stacktrace(forCdata(textOfErrors(errors)));

  const output = (stream: 'systemout' | 'systemerr') =>
    forCdata(shorten((testCase.results ?? []).flatMap((step) => step[stream] || []).join('\n'), MAX_OUTPUT_LENGTH));
  element.standardOutput(output('systemout')).standardError(output('systemerr'));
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
