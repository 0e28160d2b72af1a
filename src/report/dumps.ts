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
    onCaseEnd({ name, number, rangeIndex, steps }, { fileKey }) {
      const slug = name.replace(/ \(range=.*/s, '').slice(0, MAX_NAME_LENGTH);
      const prefix = `${fileKey}.${slug}.testcase.${number}${rangeIndex === undefined ? '' : `.${rangeIndex}`}`;
      // The hooks of several files may be around one case, and each counts its steps from 1.
      for (const [index, step] of steps.entries())
        dump(step.hook ? `${prefix}.${step.hook}.${index + 1}` : prefix, step);
    },
  };
}
