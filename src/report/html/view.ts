import type { JsonCoverage } from '../../contract/coverage.ts';
import type { JsonError } from '../../contract/json-report.ts';
import type { HttpExchange } from '../exchanges.ts';

// What the page gets. Times are milliseconds from the start of the run.

export type Status = 'PASS' | 'FAIL' | 'SKIP';

export interface Timed {
  readonly status: Status;
  readonly start: number;
  readonly duration: number;
}

export interface RunView extends Timed {
  readonly startedAt: string;
  readonly remarks: readonly string[];
  readonly suites: readonly { readonly name: string; readonly path: string }[];
  readonly cases: readonly CaseView[];
  readonly coverage?: JsonCoverage;
}

export interface CaseView extends Timed {
  readonly suite: number;
  readonly name: string;
  readonly line: number;
  readonly tags: readonly string[];
  /** Its errors or its reasons for skipping, in short. */
  readonly summary: string;
  /** A `CaseDetail` as JSON, which is parsed only when the case is opened. */
  readonly detail: string;
}

export interface CaseDetail {
  readonly steps: readonly StepView[];
  readonly warnings: readonly JsonError[];
}

export interface StepView extends Timed {
  readonly name: string;
  readonly source?: { readonly file: string; readonly line: number; readonly text: string };
  readonly errors: readonly JsonError[];
  readonly retried: readonly (readonly JsonError[])[];
  readonly remarks: readonly string[];
  readonly assertions: readonly { readonly text: string; readonly holds: boolean }[];
  readonly exchanges: readonly HttpExchange[];
  readonly diagram?: CallDiagram;
  readonly curl?: string;
  /** The fields of a result that no exchange shows, as texts. */
  readonly result: readonly (readonly [name: string, text: string])[];
  readonly steps: readonly StepView[];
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
