import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import type { Mapping, Value } from '../values/value.ts';

export type Status = 'PASS' | 'FAIL' | 'SKIP';

export type Counts = Readonly<Record<Status, number>>;

export interface Timing {
  /** Milliseconds since 1970. */
  readonly start: number;
  readonly seconds: number;
}

/** One run of a step; a step with `range` has one for each item. */
export interface StepRecord extends Timing {
  readonly name: string;
  /** Its place in the case, from 1. */
  readonly number: number;
  readonly rangeIndex?: number;
  readonly status: Status;
  readonly attempts: number;
  /** Why it failed. Those from inside a user executor are here too, with their callers. */
  readonly problems: readonly Diagnostic[];
  readonly skipReasons: readonly string[];
  readonly info: readonly string[];
  readonly detail?: StepDetail;
  /** Kept for a failed step, and for any when there is detail. */
  readonly systemout: string;
  readonly systemerr: string;
  /** The steps of a user executor. */
  readonly children: readonly StepRecord[];
}

export interface StepDetail {
  readonly written: Value;
  readonly input: Mapping;
  readonly variables: Mapping;
  readonly result?: Mapping;
  readonly assertions: readonly { readonly assertion: Value; readonly holds: boolean }[];
}

export interface CaseRecord extends Timing {
  /** The slug, by which templates address the case. */
  readonly name: string;
  readonly id: string;
  /** Its place in the suite, from 1. */
  readonly number: number;
  readonly line: number;
  readonly status: Status;
  readonly skipReasons: readonly string[];
  readonly steps: readonly StepRecord[];
  /** Steps left out because an earlier one stopped the case. */
  readonly stepsNotRun: number;
  readonly warnings: readonly Diagnostic[];
  readonly detail?: { readonly skip: Value; readonly steps: Value; readonly variables: Mapping };
}

export interface SuiteHeader {
  readonly name: string;
  readonly description: string;
  /** The path as it was given. */
  readonly path: string;
  /** A name for its report files that no other suite of the run has. */
  readonly fileKey: string;
  readonly workdir: string;
  readonly secrets: readonly string[];
}

export interface SuiteRecord extends SuiteHeader, Timing {
  readonly status: Status;
  readonly counts: Counts;
  readonly cases: readonly CaseRecord[];
  readonly detail?: { readonly variables: Mapping; readonly captures: Mapping };
}

export interface RunRecord extends Timing {
  readonly status: Status;
  readonly suites: Counts;
  readonly cases: Counts;
  readonly isInterrupted: boolean;
}

/** Follows a run. Every hook is optional, and secrets are already hidden in what it gets. */
export interface Reporter {
  /** Asks for the `detail` of records, which costs time and memory that other runs do not pay. */
  readonly wantsDetail?: boolean;
  onWarning?(warning: Diagnostic): void;
  onSuiteStart?(suite: SuiteHeader): void;
  onCaseEnd?(testCase: CaseRecord, suite: SuiteHeader): void;
  onSuiteEnd?(suite: SuiteRecord): void;
  onRunEnd?(run: RunRecord): void;
}
