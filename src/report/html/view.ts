import type { JsonCoverage } from '../../contract/coverage.ts';
import type { JsonError } from '../../contract/json-report.ts';
import type { MessageDiagram } from '../../contract/message-diagram.ts';
import type { JsonStepStrength, JsonStrength } from '../../contract/strength.ts';

// What the page gets. Times are milliseconds from the start of the run.

export type Status = 'PASS' | 'FAIL' | 'SKIP';

/** The part of the list that an entry is in. A `hook` is a `before` or `after` that passed, and counts as no case. */
export type Outcome = 'failed' | 'flaky' | 'passed' | 'skipped' | 'hook';

export interface Timed {
  readonly status: Status;
  readonly start: number;
  readonly duration: number;
}

export interface RunView extends Timed {
  readonly startedAt: string;
  readonly remarks: readonly string[];
  readonly suites: readonly SuiteView[];
  readonly cases: readonly CaseView[];
  readonly coverage?: JsonCoverage;
  readonly strength?: JsonStrength;
}

export interface SuiteView {
  readonly name: string;
  readonly path: string;
}

/** A row of the list. */
export interface CaseView extends Timed {
  readonly suite: number;
  readonly title: string;
  readonly outcome: Outcome;
  readonly line: number;
  readonly tags: readonly string[];
  readonly reason?: Reason;
  readonly warnings: number;
  readonly notes: number;
  /** How many fields of its steps are unchecked. */
  readonly unchecked?: number;
  /** When its failed runs took place, for the timeline. */
  readonly failedRuns?: readonly Timed[];
}

/** The first error of a case, or else why it was skipped, or else its first warning. */
export interface Reason {
  readonly message: string;
  /** The title of the step that failed. */
  readonly step?: string;
  readonly expected?: string;
  readonly actual?: string;
  /** How many errors follow. */
  readonly others?: number;
}

/** What an opened case shows. It is parsed only when it is opened or searched. */
export interface CaseDetail {
  readonly steps: readonly StepView[];
  readonly warnings: readonly Problem[];
  readonly notes: readonly Problem[];
  readonly failedRuns: readonly FailedRun[];
}

export interface FailedRun extends Timed {
  readonly steps: readonly StepView[];
}

export type Problem = Pick<JsonError, 'value' | 'expected' | 'actual'>;

export interface StepView extends Timed {
  readonly title: string;
  readonly source?: { readonly file: string; readonly line: number; readonly text: string };
  readonly errors: readonly Problem[];
  readonly retried: readonly (readonly Problem[])[];
  readonly remarks: readonly string[];
  readonly assertions: readonly { readonly text: string; readonly holds: boolean }[];
  readonly exchanges: readonly ExchangeView[];
  readonly diagram?: CallDiagram;
  readonly messages?: MessageDiagram;
  readonly curl?: string;
  readonly strength?: StrengthView;
  /** The fields of a result that no exchange shows, as texts. */
  readonly result: readonly (readonly [name: string, text: string])[];
  readonly steps: readonly StepView[];
}

export type StrengthView = Omit<JsonStepStrength, 'missed'>;

export interface ExchangeView {
  readonly title: string;
  /** The start of its URL, up to the path. */
  readonly origin: string;
  readonly duration: number;
  readonly request: MessageView;
  readonly response?: MessageView;
}

export interface MessageView {
  /** One to a line. */
  readonly headers: string;
  readonly size: number;
  /** Null if it is binary. */
  readonly body: string | null;
}

/** The `calls` attachment of a step. */
export interface CallDiagram {
  readonly calls: readonly {
    readonly service: string;
    readonly caller?: string;
    readonly method: string;
    readonly path: string;
    readonly status?: number;
    readonly durationMs: number;
    readonly isUnexpected: boolean;
  }[];
  readonly missing: readonly { readonly service: string; readonly description: string; readonly reason: string }[];
}
