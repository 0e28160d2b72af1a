import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Value } from '../../values/value.ts';
import type { Frame } from '../frame.ts';
import type { Scope } from '../variables/scope.ts';
import type { Subjects } from './subject.ts';

/** What an assertion is judged against. */
export interface AssertionContext {
  readonly subjects: Subjects;
  readonly scope: Scope;
  readonly frame: Frame;
}

export interface Judgement {
  /** The assertion as it was evaluated. */
  readonly assertion: Value;
  /** Empty when it holds. */
  readonly problems: readonly Diagnostic[];
  readonly isRequired: boolean;
}

export function holds({ problems }: Judgement): boolean {
  return problems.length === 0;
}
