import type { Builder, TestCase, TestSuite } from 'junit-report-builder';
import { printable, printableLine, shorten } from '../diagnostics/printable.ts';
import { lazyPackage } from '../values/lazy.ts';
import type { JsonCase, JsonReport } from './json-shape.ts';
import { errorsOf, textOfErrors } from './json-summary.ts';

const junit = lazyPackage<Builder>('junit-report-builder');

const MAX_MESSAGE_LENGTH = 500;
/** Common XML parsers refuse a text node of ten million characters. */
const MAX_OUTPUT_LENGTH = 1_000_000;

/** With the `file`, `line` and `id` of each case, which most CI systems read. */
export function formatJunit(report: JsonReport): string {
  return build(report, (element, { line, id }, path) => {
    setAttribute(element.file(printableLine(path)), 'line', String(line));
    if (id !== '') setAttribute(element, 'id', id);
  });
}

/** Without them, since the schema of Jenkins's xUnit plugin has no place for them. */
export function formatJenkins(report: JsonReport): string {
  return build(report, () => {});
}

type Locate = (element: TestCase, testCase: JsonCase<unknown>, path: string) => void;

function build({ test_suites: suites, interrupted }: JsonReport, locate: Locate): string {
  const builder = junit().newBuilder();
  for (const { name, filename, filepath, duration, start, testcases } of suites) {
    const element = builder.testSuite().name(printableLine(name || filename));
    element.time(roundSeconds(duration)).timestamp(new Date(start));
    setAttribute(element, 'package', filepath);
    if (interrupted) element.property('interrupted', 'true');
    for (const testCase of testcases) {
      const child = element.testCase().className(printableLine(filename));
      describeCase(child, testCase);
      locate(child, testCase, filepath);
    }
  }
  // The builder counts skipped cases on the root too, where no schema allows that.
  return `${builder.build().replace(/(<testsuites [^>]*) skipped="\d+"/, '$1')}\n`;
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
