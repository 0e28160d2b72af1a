import type { Verification } from '../contract/executor.ts';
import type { Attachment, StepRecord } from '../contract/reporter.ts';
import type { Diagnostic, Excerpt } from '../diagnostics/diagnostic.ts';
import type { Mapping } from '../values/value.ts';
import type { ResultShape } from './assertions/result-fields.ts';

/** A step's result, with what is needed to judge paths into it. */
export interface StepResult {
  /** Holds `result`, and the `json` twins of a user executor's output. */
  readonly root: Mapping;
  readonly shape?: ResultShape;
  readonly isFromUserExecutor?: boolean;
  /** It is what `expect_error` made of an error. */
  readonly isError?: boolean;
}

/** What came of running a step's action once. */
export interface Outcome {
  /** What a user executor that failed would have given. It may throw. */
  readonly outputSoFar?: () => Mapping;
  readonly result?: StepResult;
  /** Why the action did not run to its end. */
  readonly problems: readonly Diagnostic[];
  /** What the executor knew of its error, for `expect_error`. */
  readonly errorResult?: Mapping;
  readonly isLikelyTypo?: boolean;
  /** A `Must` assertion failed inside a user executor. */
  readonly stopsCase?: boolean;
  readonly children?: readonly StepRecord[];
  readonly attachments?: readonly Attachment[];
  readonly defaultAssertion?: string;
  readonly verify?: Verification;
  readonly explain?: () => (string | Excerpt)[];
}
