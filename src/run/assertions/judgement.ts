import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Frame } from '../frame.ts';
import type { Scope } from '../variables/scope.ts';
import type { Evaluated } from './evaluated.ts';
import type { Purpose } from './evidence.ts';
import type { Subjects } from './subject.ts';

/** What an assertion is judged against. */
export interface AssertionContext {
  readonly subjects: Subjects;
  readonly scope: Scope;
  readonly frame: Frame;
  /** By default, an assertion. */
  readonly purpose?: Purpose;
  /** The result is made up, and only the verdict is wanted: no failure is described, and no snapshot written. */
  readonly isRehearsal?: boolean;
}

export interface Judgement extends Evaluated {
  /** Empty when it holds. */
  readonly problems: readonly Diagnostic[];
  /** Why the verdict, whichever it is, may rest on nothing. They are shown if the verdict lets the run go on. */
  readonly doubts: readonly Diagnostic[];
  readonly isRequired: boolean;
}

export function holds({ problems }: Judgement): boolean {
  return problems.length === 0;
}
