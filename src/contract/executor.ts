import type { Mapping, Value } from '../values/value.ts';
import type { Schema } from './schema.ts';

/** A step type. Retry, delay, timeout, range, captures, timing and redaction are the runner's business. */
export interface Executor<Input = never> {
  readonly name: string;
  readonly description?: string;
  /** The keys of the step. `run` gets them under these spellings, with these types, and without nulls. */
  readonly input: Schema;
  /** Checked when the step has no assertions of its own. */
  readonly defaultAssertions?: readonly string[];
  /** Returns what the step sees as `result`, or throws when the step could not run. */
  run(input: Input, context: StepContext): Mapping | Promise<Mapping>;
}

export type ResourceScope = 'case' | 'suite' | 'run';

export interface ResourceDefinition<Resource> {
  readonly scope: ResourceScope;
  open(): Resource | Promise<Resource>;
  close(resource: Resource): unknown;
}

export interface StepContext {
  /** Fires on a timeout or an interruption. The executor must then stop its work, not only stop waiting. */
  readonly signal: AbortSignal;
  /** The folder of the suite, against which its relative paths are resolved. */
  readonly workdir: string;
  /** The folder that the run was started in. */
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Opens a thing once for each key within its scope, and closes it when the scope ends. */
  resource<Resource>(key: string, definition: ResourceDefinition<Resource>): Promise<Resource>;
  variable(path: string): Value | undefined;
  /** Evaluates the templates in the text of a file. */
  render(text: string, path: string): string;
  /** Draws a warning at a key of the step. */
  warn(message: string, key?: string): void;
  /** Gives lines to show under a failure of this step. They are only asked for when it fails. */
  explain(describe: () => string[]): void;
}

/** Only adds types: an executor is a plain object. */
export function defineExecutor<Input>(executor: Executor<Input>): Executor<Input> {
  return executor;
}

/** The step cannot run as written. `expect_error` does not accept it, since nothing was tried. */
export class InputError extends Error {
  /** The key of the step that is at fault. */
  readonly key: string | undefined;

  constructor(message: string, key?: string) {
    super(message);
    this.key = key;
  }
}
