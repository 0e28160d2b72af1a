import type { CaseRecord, Reporter, RunRecord, StepRecord, SuiteHeader } from '../contract/reporter.ts';
import { isFlaky } from '../contract/reporter.ts';
import type { Status } from '../contract/status.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { MAX_TITLE_LENGTH, printable, printableLine, shorten } from '../diagnostics/printable.ts';
import { type Colors, renderDiagnostic } from '../diagnostics/render.ts';
import { formatPosition } from '../diagnostics/source.ts';
import { FOREIGN_TEMPLATES_ADVICE, mayBeForeign } from '../template/foreign.ts';
import { countOf } from '../values/text.ts';
import { coverageLines } from './coverage-text.ts';

export function consoleReporter(output: (text: string) => void, colors: Colors, isVerbose: boolean): Reporter {
  const view = new ConsoleView(colors, isVerbose);
  // Frames and totals each bring a blank line, and one between them is enough.
  let endsBlank = false;
  const write = (text: string) => {
    output(endsBlank ? text.replace(/^\n/, '') : text);
    endsBlank = text.endsWith('\n\n');
  };
  return {
    onWarning: (warning) => write(view.frames([warning])),
    onSlowCase: ({ title, path, line, seconds }) =>
      write(colors.yellow(` still running after ${seconds} s: ${printableLine(`${title} (${path}:${line})`)}\n`)),
    onSuiteStart: ({ name, path }) => write(` • ${printableLine(name)} (${printableLine(path)})\n`),
    onCaseEnd: (testCase, suite) => write(view.testCase(testCase, suite)),
    onRunEnd(run) {
      if (view.hasShownForeignTemplate) write(`\n${FOREIGN_TEMPLATES_ADVICE}\n`);
      write(formatTotals(run, colors));
    },
  };
}

class ConsoleView {
  hasShownForeignTemplate = false;
  readonly #colors: Colors;
  readonly #isVerbose: boolean;

  constructor(colors: Colors, isVerbose: boolean) {
    this.#colors = colors;
    this.#isVerbose = isVerbose;
  }

  testCase(testCase: CaseRecord, { path }: SuiteHeader): string {
    const { hook, status, steps, warnings, failedRuns = [] } = testCase;
    const title = hook ? `${hook} (${path})` : testCase.title || `(case ${testCase.number})`;
    const headline = ` \t• ${printableLine(title)} ${this.#status(status)}${this.#reruns(testCase)}\n`;
    // What went wrong the first time is all that there is to learn from a flaky case.
    if (isFlaky(testCase) && failedRuns[0]) return headline + this.#steps(failedRuns[0]) + this.frames(warnings);
    if (status !== 'FAIL' && !this.#isVerbose) {
      return (hook ? '' : headline + this.#remarks(testCase.skipReasons)) + this.frames(warnings);
    }
    // The hook's own failure is shown once, for all the cases that it fails.
    const blocker = steps.find((step) => step.hook === 'before')?.problems[0];
    if (blocker) return headline + this.#remarks([`not run, since before failed${whereIs(blocker)}`]);

    return (headline + this.#steps(testCase) + this.frames(warnings)).replaceAll('\n\n\n', '\n\n');
  }

  #reruns({ status, failedRuns }: CaseRecord): string {
    if (!failedRuns) return '';
    const runs = failedRuns.length + 1;
    return status === 'PASS' ? this.#colors.yellow(` (flaky: passed on run ${runs})`) : ` (in all ${runs} runs)`;
  }

  #steps({ steps, stepsNotRun, skipReasons }: CaseRecord): string {
    // With one step there is no need to say which it was.
    const namesSteps = this.#isVerbose || steps.length + stepsNotRun > 1 || steps[0]?.hook !== undefined;
    const firstFailure = steps.findIndex(({ status }) => status === 'FAIL');
    const isShown = ({ status, info }: StepRecord, index: number) =>
      this.#isVerbose || info.length > 0 || (status !== 'PASS' && index >= firstFailure);
    return [
      this.#remarks(skipReasons),
      ...steps.filter(isShown).map((step) => this.#step(step, namesSteps)),
      this.#remarks(stepsNotRun > 0 ? [`${countOf(stepsNotRun, 'later step')} not run`] : []),
    ].join('');
  }

  frames(diagnostics: readonly Diagnostic[]): string {
    if (diagnostics.length === 0) return '';
    this.hasShownForeignTemplate ||= diagnostics.some(mayBeForeign);
    return `\n${diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, this.#colors)}\n\n`).join('')}`;
  }

  #step(step: StepRecord, isNamed: boolean): string {
    const attempts = step.status === 'PASS' && step.attempts > 1 ? ` (after ${step.attempts} attempts)` : '';
    const headline = ` \t\t• ${printableLine(shorten(step.title, MAX_TITLE_LENGTH))} ${this.#status(step.status)}${attempts}\n`;
    const info = step.info.map((line) => ` \t\t  ${this.#colors.cyan(`[info] ${printable(line)}`)}\n`);
    return (isNamed ? headline : '') + this.#remarks(step.skipReasons) + info.join('') + this.frames(step.problems);
  }

  #remarks(lines: readonly string[]): string {
    return lines.map((line) => ` \t\t  ${this.#colors.gray(printableLine(line))}\n`).join('');
  }

  #status(status: Status): string {
    return paint(status, this.#colors);
  }
}

type Totals = Omit<RunRecord, 'start' | 'suites'>;

export function formatTotals(
  { cases, flaky, seconds, status, isInterrupted, notSelected, seed, shard, coverage, strengthText = '' }: Totals,
  colors: Colors,
): string {
  const counts = [`${cases.FAIL} failed`, `${cases.PASS} passed`, `${cases.SKIP} skipped`];
  if (flaky > 0) counts.push(`${flaky} flaky`);
  if (notSelected > 0) counts.push(`${notSelected} not selected`);
  const lines = [...coverageLines(coverage, shard), `Cases  ${counts.join(', ')}   ${seconds.toFixed(2)} s`];
  if (shard) lines.push(`Shard  ${shard.index}/${shard.total}`);
  if (seed !== undefined && status === 'FAIL')
    lines.push(`Seed   ${seed} (--seed ${seed} gives the same random values)`);
  if (isInterrupted) lines.push('The run was interrupted.');
  if (status === 'SKIP') lines.push('Every case was skipped, so nothing was tested.');
  return `${strengthText}\n${lines.join('\n')}\nfinal status: ${paint(status, colors)}\n`;
}

function paint(status: Status, { green, red, gray }: Colors): string {
  return { PASS: green, FAIL: red, SKIP: gray }[status](status);
}

function whereIs({ location }: Diagnostic): string {
  return location ? ` at ${formatPosition(location)}` : '';
}
