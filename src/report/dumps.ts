import type { Reporter, StepRecord } from '../contract/reporter.ts';
import { formatJson } from '../values/json-format.ts';
import { evaluatedStep } from './evaluated-step.ts';
import type { OutputFolder } from './output-folder.ts';

const MAX_NAME_LENGTH = 60;

/** Writes the variables, the input and the result of every step to a file of its own. */
export function dumpReporter(folder: OutputFolder, announce: (path: string) => void): Reporter {
  const dump = (prefix: string, step: StepRecord): void => {
    const name = `${prefix}.step.${step.number}.${step.rangeIndex ?? 0}`;
    const { detail } = step;
    if (detail && step.status !== 'SKIP') {
      const content = {
        variables: detail.variables,
        step: evaluatedStep(detail),
        result: detail.result?.result ?? null,
      };
      announce(folder.write(`${name}.dump.json`, `${formatJson(content, { indent: ' ' })}\n`));
    }
    for (const child of step.children) dump(name, child);
  };

  return {
    wantsDetail: true,
    onCaseEnd({ name, number, steps }, { fileKey }) {
      for (const step of steps) dump(`${fileKey}.${name.slice(0, MAX_NAME_LENGTH)}.testcase.${number}`, step);
    },
  };
}
