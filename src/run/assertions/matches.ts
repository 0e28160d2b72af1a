import type { Claim, MatchUse, Mismatch } from '../../contract/operator.ts';
import { CAPTURE_FIRST } from '../../values/lookup.ts';
import type { Value } from '../../values/value.ts';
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
  if (use !== 'one' && claim === 'filled' && isOneEmptyMatch(matches)) {
    const reason = 'the operator looks at the list of matches, and the only match is empty';
    return {
      evidence: { ...evidence, ending: 'impossible', reason, help: 'to check the match, use ShouldNotBeBlank' },
    };
  }
  if (use === 'list' || !Array.isArray(matches)) return { evidence };
  if (evidence.isCapturedList) return { evidence: doubtCapturedList(evidence, matches, use, claim) };
  if (use === 'presence') return { evidence: matches.length > 0 ? evidence : { ...evidence, value: undefined } };
  if (matches.length === 1) return { evidence: { ...evidence, value: matches[0], isMatchList: false } };

  if (matches.length > 1) {
    const reason = `the path has ${matches.length} matches, and this operator takes one value`;
    const mismatch = { expected: 'one match', note: reason };
    return { evidence: { ...evidence, ending: 'impossible', reason, help: SEVERAL }, mismatch };
  }
  // The one value that was meant is not there, however fair it is for a filter to find nothing.
  const ending = evidence.ending === 'withheld' || evidence.ending === 'impossible' ? evidence.ending : 'item-missing';
  const absent: Evidence = { ...evidence, value: undefined, ending };
  return { evidence: absent, mismatch: claim === 'differs' ? undefined : { expected: 'one match' } };
}

/** A variable stays the list that it is, and so its verdict stays. But the verdict may say nothing of the matches. */
function doubtCapturedList(
  evidence: Evidence,
  matches: readonly Value[],
  use: MatchUse,
  claim: Claim | undefined,
): Evidence {
  const isIdle = use === 'presence' ? matches.length === 0 : claim === 'differs';
  if (!isIdle) return evidence;
  const help = CAPTURE_FIRST;
  return {
    ...evidence,
    ending: 'impossible',
    reason: `the variable is a list of matches, and has ${matches.length}`,
    help,
  };
}

function isOneEmptyMatch(matches: Value | undefined): boolean {
  return Array.isArray(matches) && matches.length === 1 && (matches[0] === '' || matches[0] === null);
}
