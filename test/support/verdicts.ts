import assert from 'node:assert/strict';
import { Project } from './krait.ts';

export type Verdict = 'silent' | 'notes' | 'warns' | 'fails';

export interface Judged {
  verdict: Verdict;
  /** The frames of its errors, warnings and notes. */
  text: string;
}

/** Runs each list of steps as a case of one suite, and tells how each ended. A case may also be given whole. */
export async function judgeCases(cases: object[], files = {}, suite = {}): Promise<Judged[]> {
  const testcases = cases.map((one, index) => ({ name: `c${index}`, ...(Array.isArray(one) ? { steps: one } : one) }));
  const project = new Project({ 's.yml': Buffer.from(JSON.stringify({ ...suite, testcases }, null, 1)), ...files });
  const { output } = await project.krait(['run', 's.yml', '--report=json:r.json']);
  assert.ok(project.has('r.json'), output);
  return JSON.parse(project.read('r.json')).test_suites[0].testcases.map(judged);
}

function judged({ status, results, warnings = [], notes = [] }): Judged {
  const errors = (results ?? []).flatMap((step) => step.errors ?? []);
  const text = [...errors, ...warnings, ...notes].map(({ value }) => value).join('\n');
  if (status === 'FAIL') return { verdict: 'fails', text };
  if (warnings.length > 0) return { verdict: 'warns', text };
  return { verdict: notes.length > 0 ? 'notes' : 'silent', text };
}

/** A row is an assertion, its verdict, and a text that its message must hold. */
export type Row = [assertion: unknown, verdict: Verdict, says?: string];

/** Holds each row against the last of these steps. */
export async function assertVerdicts(steps: object[], rows: Row[], files = {}, suite = {}): Promise<void> {
  const cases = rows.map(([assertion]) => steps.with(-1, { ...steps.at(-1), assertions: [assertion] }));
  const all = await judgeCases(cases, files, suite);
  const wrong = rows.flatMap(([assertion, wanted, says = ''], index) => {
    const { verdict, text } = all[index];
    const isRight = verdict === wanted && text.includes(says);
    return isRight ? [] : [`${JSON.stringify(assertion)} ${verdict}, expected ${wanted} ${says}\n${text}`];
  });
  assert.equal(wrong.length, 0, wrong.join('\n\n'));
}
