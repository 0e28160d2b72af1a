// The run log, one of these on each line. Stored logs must stay readable: add fields and types of line, and change none.

import type { Mapping, Value } from '../values/value.ts';
import type { JsonCase, JsonReport, JsonStep, JsonSuite } from './json-report.ts';

/** Raised only by a change that needs a migration. */
export const RUN_LOG_VERSION = 1;

export type LogLine = RunLine | SuiteLine | CaseLine | SuiteEndLine | EndLine;

export type RunLine = { type: 'run'; version: number } & Pick<JsonReport, 'start' | 'shard'>;

export type SuiteLine = { type: 'suite' } & Pick<
  JsonSuite<Value>,
  'name' | 'description' | 'secrets' | 'shortname' | 'filename' | 'filepath' | 'workdir'
>;

/** A `hook` is a `before` or an `after` that passed. */
export type CaseLine = { type: 'case' | 'hook' } & LoggedCase;

export type SuiteEndLine = { type: 'suite-end' } & Omit<JsonSuite<Value>, keyof SuiteLine | 'testcases' | 'hooks'>;

export type EndLine = { type: 'end' } & Omit<JsonReport, 'version' | 'test_suites'>;

export type LoggedCase = Omit<JsonCase<Value>, 'vars' | 'results' | 'failedRuns'> & {
  results: LoggedStep[] | null;
  failedRuns?: LoggedCase[];
};

export type LoggedStep = Omit<JsonStep<Value>, 'raw' | 'interpolated' | 'inputVars' | 'computedVars' | 'steps'> & {
  written?: Value;
  /** The same with its input evaluated. */
  evaluated?: Value;
  /** What paths in its assertions start from: `result`, and the `json` twins of a user executor's output. */
  produced?: Mapping;
  steps?: LoggedStep[];
};
