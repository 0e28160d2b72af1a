import type { JsonCase, JsonReport } from '../../contract/json-report.ts';
import { printable, printableLine } from '../../diagnostics/printable.ts';
import { describeFlakiness, errorsOf, firstErrorsOf, skipReasonOf, textOfErrors } from '../json-summary.ts';

export function formatTap({ test_suites: suites, interrupted }: JsonReport): string {
  const cases = suites.flatMap(({ name, testcases }) => testcases.map((testCase) => ({ name, testCase })));
  const points = cases.flatMap(({ name, testCase }, index) => linesOf(testCase, index + 1, name));
  const end = interrupted ? ['# The run was interrupted.'] : [];
  // A signal may come between two cases, and a reader that saw only passes and skips would call the run a pass.
  if (interrupted && cases.every(({ testCase }) => testCase.status !== 'FAIL')) end.push('Bail out! interrupted');
  return ['TAP version 13', `1..${cases.length}`, ...points, ...end, ''].join('\n');
}

function linesOf(testCase: JsonCase<unknown>, number: number, suiteName: string): string[] {
  const point = `${number} - ${escapeText(`${suiteName} / ${testCase.name}`)}`;
  if (testCase.flaky)
    return [`ok ${point}`, ...asComments(`${describeFlakiness(testCase)}\n${textOfErrors(firstErrorsOf(testCase))}`)];
  if (testCase.status === 'PASS') return [`ok ${point}`];
  if (testCase.status === 'SKIP') return [`ok ${point} # SKIP ${escapeText(skipReasonOf(testCase))}`];
  const reruns = testCase.failedRuns ? [`# failed in all ${testCase.failedRuns.length + 1} runs`] : [];
  return [`not ok ${point}`, ...reruns, ...asComments(textOfErrors(errorsOf(testCase)))];
}

function asComments(text: string): string[] {
  const lines = printable(text).split(/[\n\u2028\u2029]/);
  return lines.map((line) => `# ${line}`.trimEnd());
}

/** A bare `#` would start a directive, with which a name could turn a failure into a skip. */
function escapeText(text: string): string {
  return printableLine(text)
    .replace(/[\u2028\u2029]/g, ' ')
    .replace(/[\\#]/g, '\\$&');
}
