import { hash } from 'node:crypto';
import type { Reporter, StepRecord } from '../contract/reporter.ts';
import { formatJson } from '../values/json/format.ts';
import { evaluatedStep } from './describe/evaluated-step.ts';
import type { OutputFolder } from './output/folder.ts';

const MAX_NAME_LENGTH = 60;
/** File systems allow 255 bytes for a name, its extension included. */
const MAX_STEM_BYTES = 245;

/** Writes the variables, the input and the result of every step to a file of its own. */
export function dumpReporter(folder: OutputFolder, announce: (path: string) => void): Reporter {
  const dump = (prefix: string, step: StepRecord): void => {
    const name = `${prefix}.step.${step.number}.${step.rangeIndex ?? 0}`;
    const { detail } = step;
    if (detail && step.status !== 'SKIP') {
      const content = {
        variables: detail.variables(),
        step: evaluatedStep(detail),
        result: detail.result?.result ?? null,
      };
      announce(folder.write(`${fitting(name)}.dump.json`, `${formatJson(content, { indent: ' ' })}\n`));
    }
    for (const child of step.children) dump(name, child);
  };

  return {
    wantsDetail: true,
    isCaseByCase: true,
    keepsCredentials: true,
    onCaseEnd({ name, number, rangeIndex, steps }, { fileKey }) {
      const slug = name.replace(/ \(range=.*/s, '').slice(0, MAX_NAME_LENGTH);
      const prefix = `${fileKey}.${slug}.testcase.${number}${rangeIndex === undefined ? '' : `.${rangeIndex}`}`;
      // The hooks of several files may be around one case, and each counts its steps from 1.
      for (const [index, step] of steps.entries())
        dump(step.hook ? `${prefix}.${step.hook}.${index + 1}` : prefix, step);
    },
  };
}

/** Each level of user executors makes a name longer. The hash keeps apart those that are cut. */
function fitting(stem: string): string {
  const bytes = Buffer.from(stem);
  if (bytes.length <= MAX_STEM_BYTES) return stem;
  return `${bytes.toString('utf8', 0, MAX_STEM_BYTES - 20)}.${hash('sha256', stem).slice(0, 12)}`;
}
