// Whatever is exported here is promised to every later release.
// A plugin imports this file too, so the runner is loaded only when it is called.

import type { JsonReport } from './contract/json-report.ts';
import type * as Bridge from './library/bridge.ts';
import type { RunOptions } from './library/options.ts';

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
export { version } from './support/version.ts';
export type { JsonReport, RunOptions };

/** Runs suites and gives the JSON report, whether they pass or fail. Throws only when the run cannot start or report. */
export async function run(options: RunOptions = {}): Promise<JsonReport> {
  const { prepareLibraryRun } = await import('./library/run.ts');
  return (await prepareLibraryRun(options)).run();
}

/** Registers each selected case as a test of node:test, Vitest, Jest or Mocha. Await it at the top level of a test file. */
export const registerTests: typeof Bridge.registerTests = async (framework, options) => {
  await (await import('./library/bridge.ts')).registerTests(framework, options);
};
