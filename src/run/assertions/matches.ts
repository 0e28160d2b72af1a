import type { Claim, MatchUse, Mismatch } from '../../contract/operator.ts';
import type { Evidence } from './subject.ts';

export interface Narrowed {
  readonly evidence: Evidence;
  /** Set if the assertion fails without asking the operator. */
  readonly mismatch?: Mismatch;
}

const SEVERAL = 'to check all of them, use ShouldMatchJSON with $every; to look for one among them, ShouldContain';

/** Turns a list of matches into what an operator is made for, so that it never compares a value with a list. */
export function narrowMatches(evidence: Evidence, use: MatchUse, claim: Claim | undefined): Narrowed {
  const matches = evidence.value;
  if (use === 'list' || !Array.isArray(matches)) return { evidence };
  if (use === 'presence') return { evidence: matches.length > 0 ? evidence : { ...evidence, value: undefined } };
  if (matches.length === 1) return { evidence: { ...evidence, value: matches[0], isMatchList: false } };

  if (matches.length > 1) {
    const reason = `the path has ${matches.length} matches, and this operator takes one value`;
    const mismatch = { expected: 'one match', note: reason };
    return { evidence: { ...evidence, ending: 'withheld', reason, help: SEVERAL }, mismatch };
  }
  // The one value that was meant is not there, however fair it is for a filter to find nothing.
  const ending = evidence.ending === 'withheld' || evidence.ending === 'impossible' ? evidence.ending : 'item-missing';
  const absent: Evidence = { ...evidence, value: undefined, ending };
  return { evidence: absent, mismatch: claim === 'differs' ? undefined : { expected: 'one match' } };
}
