import type { CaseRecord, Reporter, RunRecord, Status, StepRecord } from '../contract/reporter.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { printable, printableLine } from '../diagnostics/printable.ts';
import { type Colors, renderDiagnostic } from '../diagnostics/render.ts';
import { countOf } from '../values/text.ts';

export function consoleReporter(write: (text: string) => void, colors: Colors, isVerbose: boolean): Reporter {
  const view = new ConsoleView(colors, isVerbose);
  return {
    onWarning: (warning) => write(view.frames([warning])),
    onSuiteStart: ({ name, path }) => write(` • ${printableLine(name)} (${printableLine(path)})\n`),
    onCaseEnd: (testCase) => write(view.testCase(testCase)),
    onRunEnd: (run) => write(view.summary(run)),
  };
}

class ConsoleView {
  readonly #colors: Colors;
  readonly #isVerbose: boolean;

  constructor(colors: Colors, isVerbose: boolean) {
    this.#colors = colors;
    this.#isVerbose = isVerbose;
  }

  testCase(testCase: CaseRecord): string {
    const { name, status, steps, warnings, stepsNotRun } = testCase;
    const headline = ` \t• ${printableLine(name || `(case ${testCase.number})`)} ${this.#status(status)}\n`;
    if (status !== 'FAIL' && !this.#isVerbose) return headline + this.frames(warnings);

    // With one step there is no need to say which it was.
    const namesSteps = this.#isVerbose || steps.length + stepsNotRun > 1;
    const shown = steps.filter((step) => this.#isVerbose || step.status === 'FAIL' || step.info.length > 0);
    return [
      headline,
      this.#remarks(testCase.skipReasons),
      ...shown.map((step) => this.#step(step, namesSteps)),
      this.#remarks(stepsNotRun > 0 ? [`${countOf(stepsNotRun, 'later step')} not run`] : []),
      this.frames(warnings),
    ]
      .join('')
      .replaceAll('\n\n\n', '\n\n');
  }

  frames(diagnostics: readonly Diagnostic[]): string {
    if (diagnostics.length === 0) return '';
    return `\n${diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, this.#colors)}\n\n`).join('')}`;
  }

  summary({ cases, seconds, status, isInterrupted }: RunRecord): string {
    const totals = `${cases.FAIL} failed, ${cases.PASS} passed, ${cases.SKIP} skipped`;
    const lines = [`Cases  ${totals}   ${seconds.toFixed(2)} s`];
    if (isInterrupted) lines.push('The run was interrupted.');
    if (status === 'SKIP') lines.push('Every case was skipped, so nothing was tested.');
    return `\n${lines.join('\n')}\nfinal status: ${this.#status(status)}\n`;
  }

  #step(step: StepRecord, isNamed: boolean): string {
    const attempts = step.status === 'PASS' && step.attempts > 1 ? ` (after ${step.attempts} attempts)` : '';
    const headline = ` \t\t• ${printableLine(step.name)} ${this.#status(step.status)}${attempts}\n`;
    const info = step.info.map((line) => ` \t\t  ${this.#colors.cyan(`[info] ${printable(line)}`)}\n`);
    return (isNamed ? headline : '') + this.#remarks(step.skipReasons) + info.join('') + this.frames(step.problems);
  }

  #remarks(lines: readonly string[]): string {
    return lines.map((line) => ` \t\t  ${this.#colors.gray(printableLine(line))}\n`).join('');
  }

  #status(status: Status): string {
    const { green, red, gray } = this.#colors;
    return { PASS: green, FAIL: red, SKIP: gray }[status](status);
  }
}
