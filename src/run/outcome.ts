import type { Verification } from '../contract/executor.ts';
import type { Attachment, StepRecord } from '../contract/reporter.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import type { Mapping } from '../values/value.ts';

/** What came of running a step's action once. */
export interface Outcome {
  /** What a user executor that failed would have given. It may throw. */
  readonly outputSoFar?: () => Mapping;
  /** Holds `result`, and the `json` twins of a user executor's output. Missing when there is no result. */
  readonly root?: Mapping;
  readonly isFromUserExecutor?: boolean;
  /** Why the action did not run to its end. */
  readonly problems: readonly Diagnostic[];
  /** What the executor knew of its error, for `expect_error`. */
  readonly errorResult?: Mapping;
  /** A `Must` assertion failed inside a user executor. */
  readonly stopsCase?: boolean;
  readonly children?: readonly StepRecord[];
  readonly attachments?: readonly Attachment[];
  readonly defaultAssertion?: string;
  readonly verify?: Verification;
  readonly explain?: () => string[];
}
