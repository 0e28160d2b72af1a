// Whatever is exported here is promised to every later release.

import type { JsonReport } from './contract/json-report.ts';
import type { RunOptions } from './library/options.ts';
import { prepareLibraryRun } from './library/run.ts';

export type { JsonCoverage } from './contract/coverage.ts';
export type {
  Plugin,
  PluginAssertion,
  PluginContext,
  PluginExecutor,
  PluginHelper,
  PluginReporter,
} from './contract/plugin.ts';
export { defineExecutor } from './contract/plugin.ts';
export { registerTests } from './library/bridge.ts';
export { version } from './support/version.ts';
export type { JsonReport, RunOptions };

/** Runs suites and gives the JSON report, whether they pass or fail. Throws only when the run cannot start or report. */
export async function run(options: RunOptions = {}): Promise<JsonReport> {
  return (await prepareLibraryRun(options)).run();
}
