import type { CaseDetail, CaseView, RunView, SuiteView } from '../view.ts';

/** A case, or a hook that passed. */
export interface Entry extends CaseView {
  readonly index: number;
  readonly file: SuiteView;
  /** Names it in the address, in a way that still holds in the report of the next run. */
  readonly key: string;
}

const readData = (id: string) => document.getElementById(id)?.textContent ?? '';

let detailLines: string[] | undefined;

export function readRun(): RunView {
  return JSON.parse(readData('run'));
}

export function readDetail({ index }: Entry): CaseDetail {
  detailLines ??= readData('details').split('\n');
  return JSON.parse(detailLines[index] ?? '');
}

export function entriesOf({ cases, suites }: RunView): Entry[] {
  const uses = new Map<string, number>();
  return cases.map((testCase, index) => {
    const file = suites[testCase.suite] ?? { name: '', path: '' };
    const name = `${file.path}:${testCase.title}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return { ...testCase, index, file, key: use === 1 ? name : `${name}#${use}` };
  });
}
