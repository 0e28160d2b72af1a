import assert from 'node:assert/strict';
import { judgeCases, type Verdict } from '../../support/verdicts.ts';

/** The steps of a case, how it must end, and texts that its messages must hold. */
export type CaseRow = [steps: object[], verdict: Verdict, ...says: string[]];

/** Runs all rows as the cases of one suite. */
export async function assertCases(rows: CaseRow[], suite = {}, files = {}): Promise<void> {
  const judged = await judgeCases(
    rows.map(([steps]) => steps),
    files,
    suite,
  );
  const wrong = rows.flatMap(([, wanted, ...says], index) => {
    const { verdict, text } = judged[index];
    const isRight = verdict === wanted && says.every((part) => text.includes(part));
    return isRight ? [] : [`row ${index} ${verdict}, expected ${wanted} ${says.join(' | ')}\n${text}`];
  });
  assert.equal(wrong.length, 0, wrong.join('\n\n'));
}
