import type { RequestToSign, Signature, StepContext } from './executor.ts';
import type { JsonReport } from './json-report.ts';
import type { Schema } from './schema.ts';

// What users write. Plugins see ordinary JavaScript values, and these types are promised to every later release.

/** The default export of a `.plugin.js` or `.plugin.ts` file in a lib folder. */
export interface Plugin {
  readonly executors?: readonly PluginExecutor[];
  /** By name, which starts with `Should`. */
  readonly assertions?: Readonly<Record<string, PluginAssertion>>;
  readonly helpers?: Readonly<Record<string, PluginHelper>>;
  readonly reporters?: readonly PluginReporter[];
  /** By the name that a step's `auth` gives. */
  readonly signers?: Readonly<Record<string, PluginSigner>>;
}

export interface PluginExecutor<Input = never> {
  readonly name: string;
  readonly description?: string;
  /** A JSON Schema of the step's keys. Without one, `run` gets every key that is not the runner's. */
  readonly input?: Schema;
  /** Checked when the step has no assertions of its own. */
  readonly defaultAssertions?: readonly string[];
  /** Returns what the step sees as `result`, or throws when the step could not run. */
  run(input: Input, context: PluginContext): object | undefined | Promise<object | undefined>;
}

export interface PluginContext extends Pick<StepContext, 'signal' | 'workdir' | 'env' | 'resource' | 'hide'> {
  /** Gives lines to show under a failure of this step. They are only asked for when it fails. */
  explain(describe: () => string[]): void;
  variable(path: string): unknown;
  /** Draws a warning at a key of the step. */
  warn(message: string, key?: string): void;
}

/**
 * Holds when it returns `true` or nothing. It fails when it returns `false` or a text that says
 * what was expected, or throws an `AssertionError`. The structured form passes one argument, whole.
 */
export type PluginAssertion = (actual: never, ...args: never[]) => unknown;

export type PluginHelper = (...args: never[]) => unknown;

/** `options` is what the step has under the signer's name. */
export type PluginSigner = (
  request: RequestToSign,
  options: never,
  context: PluginContext,
) => Signature | Promise<Signature>;

/** Chosen with `--report NAME[:FILE]`. */
export interface PluginReporter {
  readonly name: string;
  /** Of the file, when the command line names none; `txt` by default. */
  readonly extension?: string;
  /** Returns the content of the file, or nothing if there is to be none. */
  report(report: JsonReport): string | undefined | Promise<string | undefined>;
}

/** Only adds types: an executor is a plain object. */
export function defineExecutor<Input>(executor: PluginExecutor<Input>): PluginExecutor<Input> {
  return executor;
}
