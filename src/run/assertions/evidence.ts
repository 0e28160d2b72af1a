// The one place that decides whether a verdict rests on something, for every step type, path syntax and operator.
import type { Claim } from '../../contract/operator.ts';
import { type Diagnostic, note, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { PathQuery } from '../../suite/model.ts';
import type { Evidence, Subjects } from './subject.ts';

/** An `assertion` must hold. A `condition` decides whether something runs, and may well ask about what is not there. */
export type Purpose = 'assertion' | 'condition';

/** What a check claims, in effect, when it fails and a `not` or an `xor` around it holds. */
const OPPOSITES: Record<Claim, Claim> = {
  absent: 'present',
  present: 'absent',
  empty: 'filled',
  filled: 'empty',
  'has-part': 'differs',
  differs: 'is',
  is: 'differs',
};

export function assertsAbsence(claim: Claim | undefined): boolean {
  return claim === 'absent' || claim === 'empty';
}

/** Whether it is fair to ask about a variable that nothing defines. `check` goes by this too. */
export function mayNameUndefinedVariable(claim: Claim | undefined, purpose: Purpose): boolean {
  return purpose === 'condition' || claim === 'absent';
}

/** As in Venom, an operator that asserts absence takes a path exactly. What another reading finds is still worth a word. */
export function gatherEvidence(path: PathQuery, claim: Claim | undefined, subjects: Subjects): Evidence {
  if (!assertsAbsence(claim)) return subjects.read(path, 'loose');
  const exact = subjects.read(path, 'exact');
  if (exact.value !== undefined) return exact;
  const loose = subjects.read(path, 'loose');
  if (loose.value === undefined) return loose;
  const reason =
    exact.ending === 'withheld'
      ? exact.reason
      : 'other operators find a value there, but this one takes the path exactly';
  return { ...exact, ending: 'withheld', reason, isUnknownName: false };
}

export interface Verdict {
  readonly path: string;
  readonly span: Span;
  readonly holds: boolean;
  /** Not known for an assertion that a user or a plugin defines. */
  readonly claim: Claim | undefined;
  readonly purpose: Purpose;
}

/** Says so if a verdict would have been the same whatever the service did. The caller shows it if the verdict counts. */
export function doubtAbout(evidence: Evidence, verdict: Verdict): Diagnostic | undefined {
  const { ending, reason, help } = evidence;
  if (ending === 'value' && help === undefined) return undefined;
  const claim = verdict.holds || !verdict.claim ? verdict.claim : OPPOSITES[verdict.claim];
  const isOverNoMatch = ending === 'last-missing' && evidence.isMatchList === true && claim === 'differs';
  if (help === undefined && !isOverNoMatch && isFair(evidence, claim, verdict)) return undefined;

  // A list may well be empty, and a user's own operator may be one that asserts absence.
  const mayBeRight = help === undefined && (isOverNoMatch || (claim === undefined && ending === 'key-missing'));
  const message = `${describeVerdict(verdict)}, but ${describeLack(evidence, verdict.path)}`;
  return (mayBeRight ? note : warning)(message, verdict.span, { notes: reason === undefined ? [] : [reason], help });
}

function isFair(evidence: Evidence, claim: Claim | undefined, { holds, purpose }: Verdict): boolean {
  // A condition that does not hold is a guard that has done its job.
  const isGuard = purpose === 'condition' && !holds;
  switch (evidence.ending) {
    case 'value':
    case 'last-missing':
      return true;
    case 'key-missing':
      return purpose === 'condition' || assertsAbsence(claim);
    case 'item-missing':
      return isGuard || (purpose === 'condition' && assertsAbsence(claim));
    case 'impossible':
      return evidence.isUnknownName === true && mayNameUndefinedVariable(claim, purpose);
    case 'withheld':
      return false;
    case 'first-of-several':
      return isGuard || claim === 'present' || claim === 'filled' || claim === 'has-part';
    case 'inside-first':
      return isGuard || (claim !== 'differs' && !assertsAbsence(claim));
  }
}

function describeVerdict({ holds, purpose }: Verdict): string {
  if (purpose === 'condition') return holds ? 'the condition holds' : 'the condition does not hold';
  return holds ? 'the assertion holds' : 'the operator around this assertion holds';
}

function describeLack({ value, ending, isMatchList }: Evidence, path: string): string {
  if (value === undefined) return `${path} does not exist`;
  if (ending === 'withheld') return `${path} is not what really came`;
  if (ending === 'first-of-several' || ending === 'inside-first') return `${path} is not all that came`;
  if (Array.isArray(value) && value.length === 0 && isMatchList) return `${path} matches nothing`;
  return ending === 'impossible' ? `${path} is not what the operator needs` : `${path} names a key that nothing has`;
}
