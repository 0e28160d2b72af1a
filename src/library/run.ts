import { resolve } from 'node:path';
import { type PreparedRun, prepareRun, type RunRequest } from '../commands/prepare.ts';
import { runSuites } from '../commands/run.ts';
import { readGivenOptions } from '../config/option.ts';
import { camelCaseOf, OPTION_KEYS } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import type { JsonReport } from '../contract/json-report.ts';
import type { Extent } from '../contract/report-format.ts';
import { ignore, mistake, throwingSink } from '../diagnostics/diagnostic.ts';
import { NO_COLORS, renderError } from '../diagnostics/render.ts';
import { SourceFile } from '../diagnostics/source.ts';
import { wholeRunReporter } from '../report/files.ts';
import { expectMapping } from '../suite/fields.ts';
import { nodeFromValue } from '../suite/node.ts';
import { didYouMean } from '../support/suggest.ts';
import { toLazyPlain } from '../values/lazy-fields.ts';
import { fromPlain } from '../values/plain.ts';
import type { Value } from '../values/value.ts';
import { expectData, readObjectSuites } from './object-suites.ts';
import type { RunOptions } from './options.ts';
import { observingUncaught } from './uncaught.ts';

const OWN_OPTIONS = [
  'paths',
  'suites',
  'app',
  'plugins',
  'vars',
  'varFromFile',
  'secrets',
  'cwd',
  'env',
  'write',
  'signal',
];

export interface LibraryRun {
  readonly prepared: PreparedRun;
  run(extent?: Extent): Promise<JsonReport>;
}

/** Loads a run for a program. Mistakes are thrown as ordinary errors, with their code frames in the message. */
export async function prepareLibraryRun(options: RunOptions): Promise<LibraryRun> {
  checkShape(options);
  const host = hostOf(options);
  const prepared = await rendered(async () => prepareRun(readRequest(options), host));
  const run = (extent: Extent = 'whole') =>
    rendered(async () => {
      let report: unknown;
      const keep = (whole: JsonReport<Value>) => {
        report = toLazyPlain(whole);
      };
      // Verdicts alone are for a test framework, which prints them.
      const keepsCredentials = extent === 'whole' || prepared.settings.show_credentials;
      const reporter = wholeRunReporter({ extent, keepsCredentials }, keep);
      await observingUncaught((uncaughtErrors) => runSuites(prepared, { ...host, uncaughtErrors }, reporter));
      return report as JsonReport;
    });
  return { prepared, run };
}

/** A program without types may pass anything. */
function checkShape(options: RunOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError("the options must be an object, such as { paths: ['suites'] }");
  }
  for (const key of ['suites', 'plugins'] as const) {
    if (!Array.isArray(options[key] ?? [])) throw new TypeError(`the option "${key}" must be a list`);
  }
}

async function rendered<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new Error(renderError(error, NO_COLORS).trim());
  }
}

function hostOf({ cwd = '.', env = process.env, write = () => {}, signal }: RunOptions): Host {
  const never = new AbortController().signal;
  return { cwd: resolve(cwd), env: { ...env }, executable: 'krait', write, colors: NO_COLORS, signal: signal ?? never };
}

function readRequest(options: RunOptions): RunRequest {
  const { paths = [], suites, plugins = [], app, vars = {}, varFromFile = [], secrets = [] } = options;
  const report = throwingSink(ignore);
  const known = [...OWN_OPTIONS, ...OPTION_KEYS.map(camelCaseOf)];
  for (const key of Object.keys(options).filter((name) => !known.includes(name))) {
    report(mistake(`unknown option "${key}"`, undefined, { help: didYouMean(key, known) }));
  }

  const given = (key: string): unknown => Reflect.get(options, camelCaseOf(key));
  const variables = fromPlain(vars, (data, path) => expectData(data, path, 'vars'));
  const flags = {
    options: readGivenOptions(given, '(options)', (key) => `${camelCaseOf(key)}: `, report),
    assignments: [],
    variables: expectMapping(
      nodeFromValue(variables, new SourceFile('(options)', 'vars').spanOf(0, 4)),
      'vars',
      report,
    ),
    variableFiles: [varFromFile].flat().map((text) => ({ text })),
    secrets,
  };
  const built = suites && readObjectSuites(suites);
  const named = plugins.map((plugin, index) => ({ plugin, origin: `plugins[${index}]` }));
  const all = [...named, ...(built?.plugins ?? [])];
  return { paths: [paths].flat(), suites: built?.nodes, plugins: all, flags, provided: { app } };
}
