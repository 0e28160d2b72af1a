import { basename } from 'node:path';
import type { Builder, TestCase, TestSuite } from 'junit-report-builder';
import type { CaseRecord, SuiteRecord } from '../contract/reporter.ts';
import { printable, printableLine, shorten } from '../diagnostics/printable.ts';
import { lazyPackage } from '../values/lazy.ts';
import { problemsOf, problemText } from './problem-text.ts';

const junit = lazyPackage<Builder>('junit-report-builder');

const MAX_MESSAGE_LENGTH = 500;
/** Common XML parsers refuse a text node of ten million characters. */
const MAX_OUTPUT_LENGTH = 1_000_000;

export function formatJunit(suite: SuiteRecord): string {
  const builder = junit().newBuilder();
  const element = builder
    .testSuite()
    .name(printableLine(suite.name || basename(suite.path)))
    .time(roundSeconds(suite.seconds))
    .timestamp(new Date(suite.start));
  setAttribute(element, 'package', suite.path);
  for (const testCase of suite.cases) describeCase(element.testCase(), testCase, suite);
  return `${builder.build()}\n`;
}

function describeCase(element: TestCase, testCase: CaseRecord, { path }: SuiteRecord): void {
  element
    .className(printableLine(basename(path)))
    .name(printableLine(testCase.name || `case-${testCase.number}`))
    .time(roundSeconds(testCase.seconds))
    .file(printableLine(path));
  setAttribute(element, 'line', String(testCase.line));
  if (testCase.id !== '') setAttribute(element, 'id', testCase.id);
  if (testCase.status === 'SKIP') element.skipped();

  const problems = problemsOf(testCase);
  const error = problems.find(({ kind }) => kind === 'error' || kind === 'mistake');
  const leading = error ?? problems[0];
  const message = leading && printableLine(shorten(leading.message, MAX_MESSAGE_LENGTH));
  if (error) element.error(message, undefined, forCdata(problemText(...problems)));
  else if (leading) element.failure(message).stacktrace(forCdata(problemText(...problems)));

  const output = (stream: 'systemout' | 'systemerr') =>
    forCdata(shorten(testCase.steps.flatMap((step) => step[stream] || []).join('\n'), MAX_OUTPUT_LENGTH));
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
