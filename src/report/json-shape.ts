// The JSON report. Its fields are Venom's, and stored reports must stay readable: add to them, never change them.

/** Raised only by a change that needs a migration. */
export const REPORT_VERSION = 1;

type Status = 'PASS' | 'FAIL' | 'SKIP';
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
};

export type JsonCase<Data> = Timed & {
  name: string;
  id: string;
  vars: Record<string, string>;
  skip: Data;
  steps: Data;
  skipped: Messages;
  results: JsonStep<Data>[] | null;
};

export type JsonStep<Data> = Timed & {
  name: string;
  errors: Messages;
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
};
