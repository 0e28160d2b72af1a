import type { CaseRecord, SuiteRecord } from '../contract/reporter.ts';
import { printable, printableLine } from '../diagnostics/printable.ts';
import { problemsOf, problemText, skipReasonOf } from './problem-text.ts';

export function formatTap(suite: SuiteRecord): string {
  const points = suite.cases.flatMap((testCase) => linesOf(testCase, suite.name));
  return ['TAP version 13', `1..${suite.cases.length}`, ...points, ''].join('\n');
}

function linesOf(testCase: CaseRecord, suiteName: string): string[] {
  const point = `${testCase.number} - ${escapeText(`${suiteName} / ${testCase.name}`)}`;
  if (testCase.status === 'PASS') return [`ok ${point}`];
  if (testCase.status === 'SKIP') return [`ok ${point} # SKIP ${escapeText(skipReasonOf(testCase))}`];
  const comments = printable(problemText(...problemsOf(testCase))).split(/[\n\u2028\u2029]/);
  return [`not ok ${point}`, ...comments.map((line) => `# ${line}`.trimEnd())];
}

/** A bare `#` would start a directive, with which a name could turn a failure into a skip. */
function escapeText(text: string): string {
  return printableLine(text)
    .replace(/[\u2028\u2029]/g, ' ')
    .replace(/[\\#]/g, '\\$&');
}
