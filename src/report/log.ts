import type { Reporter, StepRecord } from '../contract/reporter.ts';
import { type Diagnostic, isNote } from '../diagnostics/diagnostic.ts';
import { printable } from '../diagnostics/printable.ts';
import { formatJson } from '../values/json/format.ts';
import type { OutputFolder } from './output/folder.ts';
import { problemText } from './problem-text.ts';

const FILE_NAME = 'venom.log';

/** Writes `venom.log`: what ran and how it ended, and with `isDetailed` each step's input and result too. */
export function logReporter(folder: OutputFolder, isDetailed: boolean): Reporter {
  folder.write(FILE_NAME, '');
  const append = (...lines: string[]) => folder.append(FILE_NAME, lines.join(''));
  return {
    wantsDetail: isDetailed,
    isCaseByCase: true,
    keepsCredentials: true,
    onWarning: (warning) => append(entry(Date.now(), levelOf(warning), problemText(warning))),
    onSuiteStart: ({ name, path }) => append(entry(Date.now(), 'INFO', `suite ${name} (${path})`)),
    onCaseEnd({ name, status, start, seconds, steps, skipReasons, warnings }) {
      const end = start + seconds * 1000;
      const verdict = [`[${name}] ${status} in ${seconds.toFixed(3)} s`, ...skipReasons].join('; ');
      folder.append(
        FILE_NAME,
        [
          ...steps.flatMap((step) => stepEntries(`[${name}]`, step, isDetailed)),
          ...steps
            .flatMap((step) => step.problems)
            .map((problem) => entry(end, 'ERRO', `[${name}] ${problemText(problem)}`)),
          ...warnings.map((warning) => entry(end, levelOf(warning), `[${name}] ${problemText(warning)}`)),
          entry(end, 'INFO', verdict),
        ].join(''),
      );
    },
    onRunEnd: ({ status }) => append(entry(Date.now(), 'INFO', `final status: ${status}`)),
  };
}

function stepEntries(parent: string, step: StepRecord, isDetailed: boolean): string[] {
  const { start, detail } = step;
  const label = `${parent} [${step.number} ${step.name}]`;
  const debug =
    isDetailed && detail
      ? [`input ${formatJson(detail.input)}`, `result ${formatJson(detail.result?.result ?? null)}`]
      : [];
  return [
    ...step.children.flatMap((child) => stepEntries(label, child, isDetailed)),
    ...debug.map((text) => entry(start, 'DEBU', `${label} ${text}`)),
    ...step.info.map((text) => entry(start, 'INFO', `${label} ${text}`)),
    entry(start, 'INFO', `${label} ${step.status} in ${step.seconds.toFixed(3)} s`),
  ];
}

function entry(time: number, level: 'DEBU' | 'INFO' | 'WARN' | 'ERRO', text: string): string {
  return `${new Date(time).toISOString()} [${level}] ${printable(text).replaceAll('\n', '\n    ')}\n`;
}

function levelOf(remark: Diagnostic): 'INFO' | 'WARN' {
  return isNote(remark) ? 'INFO' : 'WARN';
}
