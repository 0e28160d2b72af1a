// The JSON report. Its fields are Venom's, and stored reports must stay readable: add to them, never change them.

import type { JsonCoverage } from './coverage.ts';

import type { Status } from './status.ts';
import type { JsonStepStrength, JsonStrength } from './strength.ts';

/** Raised only by a change that needs a migration. */
export const REPORT_VERSION = 1;

type Messages = { value: string }[] | null;

type Timed = {
  status: Status;
  /** Seconds. */
  duration: number;
  /** RFC 3339. */
  start: string;
  end: string;
};

/** A JSON report, with `Data` for the values that come from suites and results. */
export type JsonReport<Data = unknown> = Timed & {
  version: number;
  test_suites: JsonSuite<Data>[];
  nbTestsuitesFail: number;
  nbTestsuitesPass: number;
  nbTestsuitesSkip: number;
  interrupted?: true;
  /** Set if anything random was drawn. */
  seed?: number;
  /** `plan` is equal for the shards of one run. */
  shard?: { index: number; total: number; plan: string };
  /** Set if a step used an OpenAPI document, or a minimum was asked for. */
  coverage?: JsonCoverage;
  /** Set under `--strength`. */
  strength?: JsonStrength;
};

export type JsonSuite<Data> = Timed & {
  name: string;
  description: string;
  testcases: JsonCase<Data>[];
  vars: Record<string, string>;
  secrets: string[] | null;
  shortname: string;
  filename: string;
  filepath: string;
  computed_vars: Record<string, Data>;
  workdir: string;
  nbTestcasesFail: number;
  nbTestcasesPass: number;
  nbTestcasesSkip: number;
  /** Its place among the selected suites of all shards, from 1. A context, whose `after` failed, has none. */
  position?: number;
  /**
   * Each `before` and `after` that passed, in the order of running, with `name` saying which it is. Those of a context
   * are under the suite that entered it first or left it last. Hooks that failed are among `testcases`.
   */
  hooks?: JsonCase<Data>[];
};

export type JsonCase<Data> = Timed & {
  name: string;
  /** The name as it was written, where `name` is its slug. Reports of earlier releases lack it. */
  title?: string;
  /** Set if it passed only when it was run again. */
  flaky?: true;
  /** Under `--retries`, the runs that failed before this one. */
  failedRuns?: JsonCase<Data>[];
  id: string;
  /** Its place in the suite file, from 1. An `after` that failed has 0. */
  number: number;
  line: number;
  tags: string[];
  vars: Record<string, string>;
  skip: Data;
  steps: Data;
  skipped: Messages;
  results: JsonStep<Data>[] | null;
  warnings?: JsonError[];
  /** Remarks that never fail a case. */
  notes?: JsonError[];
};

export type JsonError = {
  /** The whole frame, as the console draws it. */
  value: string;
  message: string;
  /** `failure` for a check that did not hold, and `error` for a step that could not run. */
  kind: 'failure' | 'error';
  location?: { file: string; line: number; column: number };
  expected?: string;
  actual?: string;
};

export type JsonStep<Data> = Timed & {
  name: string;
  /** The name that the step was given, or else what it did. Reports of earlier releases lack it. */
  title?: string;
  errors: JsonError[] | null;
  skipped: Messages;
  /** The step as written, in YAML and then base64. */
  raw: string;
  /** The same with its input evaluated. */
  interpolated: string;
  number: number;
  rangedIndex: number;
  rangedEnable: boolean;
  inputVars: Record<string, string>;
  computedVars: Record<string, Data> | null;
  computedInfos: string[] | null;
  assertionsApplied: { ok: boolean; assertions: { assertion: Data; isOK: boolean }[] | null };
  /** Attempts that failed. */
  retries: number;
  systemout: string;
  systemerr: string;
  /** Where the step is written, and its text. */
  source?: { file: string; line: number; text: string };
  /** The errors of the first attempts that were retried. */
  retried?: JsonError[][];
  /** What the executor has to say of the step, such as its curl line. */
  notes?: string[];
  /** `http` is one request with its response. Long texts in `data` are cut. */
  attachments?: { kind: string; data: Data }[];
  /** Under `--strength`, on a step that passed and was judged. */
  strength?: JsonStepStrength;
  /** The steps of a user executor. */
  steps?: JsonStep<Data>[];
};
