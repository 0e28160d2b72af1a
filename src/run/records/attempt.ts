import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { AssertionContext, Judgement } from '../assertions/judgement.ts';
import type { Outcome } from '../outcome.ts';

/** One try at a step: its action, then its assertions. */
export interface Attempt {
  readonly outcome: Outcome;
  readonly judgements: readonly Judgement[];
  readonly problems: readonly Diagnostic[];
  /** Sees the result and the variables, for captures and `retry_if`. */
  readonly context: AssertionContext;
}

export interface Attempts {
  readonly last: Attempt;
  readonly count: number;
  /** Why the attempts ended, for a step that failed and could have been retried. */
  readonly note?: string;
}
