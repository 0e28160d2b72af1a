import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { JsonCoverage } from './coverage.ts';
import type { Counts, Status } from './status.ts';
import type { JsonStrength, StepStrength } from './strength.ts';

export interface Timing {
  /** Milliseconds since 1970. */
  readonly start: number;
  readonly seconds: number;
}

/** One run of a step; a step with `range` has one for each item. */
export interface StepRecord extends Timing {
  /** The name that the step was given, or else its type. */
  readonly name: string;
  /** The name that the step was given, or else what it did: `PATCH /records/7 → 200`. It may be long. */
  readonly title: string;
  /** Its place in the case, from 1. */
  readonly number: number;
  readonly rangeIndex?: number;
  /** Set on the steps of the hooks around a case, and on the one that stands for a failed `before`. */
  readonly hook?: 'before' | 'before_each' | 'after_each';
  readonly status: Status;
  readonly attempts: number;
  /** Why it failed. Those from inside a user executor are here too, with their callers. */
  readonly problems: readonly Diagnostic[];
  readonly skipReasons: readonly string[];
  readonly info: readonly string[];
  readonly detail?: StepDetail;
  /** Under `--strength`, on a step that passed and was judged. */
  readonly strength?: StepStrength;
  /** Kept for a failed step and the steps inside it, and for any when there is detail. */
  readonly systemout: string;
  readonly systemerr: string;
  /** The steps of a user executor. */
  readonly children: readonly StepRecord[];
}

/** Data that an executor gives to reports. */
export type Attachment = { readonly kind: string; readonly data: Mapping };

/** Gives all variables as they were at one moment. That costs as much as they hold, so it waits until a format asks. */
export type VariablesView = () => Mapping;

export interface StepDetail {
  readonly source: { readonly file: string; readonly line: number; readonly text: string };
  /** The problems of the attempts that were retried, as far as they are kept. */
  readonly retried: readonly (readonly Diagnostic[])[];
  readonly attachments: readonly Attachment[];
  /** What the executor has to say of the step, such as its curl line. */
  readonly notes: readonly string[];
  readonly written: Value;
  readonly input: Mapping;
  readonly variables: VariablesView;
  readonly result?: Mapping;
  readonly assertions: readonly { readonly assertion: Value; readonly holds: boolean }[];
}

/** One run of a case, or of a `before` or an `after`. */
export interface CaseRecord extends Timing {
  /** The slug, by which templates address the case. */
  readonly name: string;
  /** The name as it was written, with its templates evaluated. */
  readonly title: string;
  readonly id: string;
  /** Its place in the suite, from 1. */
  readonly number: number;
  readonly rangeIndex?: number;
  readonly hook?: 'before' | 'after';
  readonly line: number;
  readonly tags: readonly string[];
  readonly status: Status;
  readonly skipReasons: readonly string[];
  readonly steps: readonly StepRecord[];
  /** Steps left out because an earlier one stopped the case. */
  readonly stepsNotRun: number;
  /** Under `--retries`, the runs that failed before this one. A case that has any and passed is flaky. */
  readonly failedRuns?: readonly CaseRecord[];
  /** Warnings and notes. Under `--strict` the warnings are a failed step instead. */
  readonly warnings: readonly Diagnostic[];
  readonly detail?: { readonly skip: Value; readonly steps: Value; readonly variables: VariablesView };
}

export function isFlaky({ status, failedRuns }: CaseRecord): boolean {
  return status === 'PASS' && failedRuns !== undefined;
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
  /** Its place among the selected suites of all shards, from 1. A context has none. */
  readonly position?: number;
  /** The cases, followed by the suite's `after` if that failed. */
  readonly cases: readonly CaseRecord[];
  /** Each `before` and `after` that passed while it ran, those of its contexts too. */
  readonly hooks?: readonly CaseRecord[];
  readonly detail?: { readonly variables: VariablesView; readonly captures: Mapping };
}

export interface RunRecord extends Timing {
  readonly status: Status;
  readonly suites: Counts;
  readonly cases: Counts;
  readonly isInterrupted: boolean;
  /** How many cases passed only when they were run again. */
  readonly flaky: number;
  /** How many cases the selection left out. */
  readonly notSelected: number;
  /** Set if anything random was drawn. */
  readonly seed?: number;
  readonly shard?: Shard;
  readonly coverage?: JsonCoverage;
  readonly strength?: JsonStrength;
  /** What the console says of that. */
  readonly strengthText?: string;
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly total: number;
  /** Equal for the shards of one run: a digest of the suites that were dealt. */
  readonly plan: string;
}

/** A case or a hook that has been running for a long time. */
export interface SlowCase {
  readonly title: string;
  readonly path: string;
  readonly line: number;
  readonly seconds: number;
}

export interface RunProgress {
  /** Numbers of cases. The total grows as ranges are read. */
  readonly total: number;
  readonly done: number;
  readonly failed: number;
  /** The paths of the suites that are running. */
  readonly running: ReadonlySet<string>;
}

/** Follows a run, suite by suite in the order given, however they overlap. Every hook is optional, and secrets are already hidden in what it gets. */
export interface Reporter {
  /** Asks for the `detail` of records, which costs time and memory that other runs do not pay. */
  readonly wantsDetail?: boolean;
  /** Reads the detail of a case only in `onCaseEnd`, so that it need not be kept until the suite ends. */
  readonly isCaseByCase?: boolean;
  /** Gets the credentials that no suite declares as secrets, which are hidden from other reporters. */
  readonly keepsCredentials?: boolean;
  onWarning?(warning: Diagnostic): void;
  /** Progress comes at once, while other events wait for the suites before theirs. */
  onProgress?(progress: RunProgress): void;
  /** Comes at once too. */
  onSlowCase?(slow: SlowCase): void;
  onSuiteStart?(suite: SuiteHeader): void;
  onCaseEnd?(testCase: CaseRecord, suite: SuiteHeader): void;
  onSuiteEnd?(suite: SuiteRecord): void;
  onRunEnd?(run: RunRecord): void | Promise<void>;
}
