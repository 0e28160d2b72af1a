import type { ResourceScope } from '../contract/executor.ts';
import type { Diagnostic, Report } from '../diagnostics/diagnostic.ts';
import type { Suite } from '../suite/model.ts';
import type { Usage } from '../suite/usage.ts';
import type { Helpers } from '../template/helpers/index.ts';
import type { Value } from '../values/value.ts';
import type { Resources } from './resources.ts';
import type { Scope } from './scope.ts';
import type { SuiteVariables, Variables } from './variables.ts';

export interface RunOptions {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly stopOnFailure: boolean;
  readonly strict: boolean;
  /** Names of variables to hide in every suite. */
  readonly secrets: readonly string[];
  /** The values of `venom.executable`, `venom.outputdir` and `venom.libdir`. */
  readonly builtins: Readonly<Record<string, string>>;
  readonly helpers: Helpers;
  /** Whether records carry their `detail`. */
  readonly keepsDetail: boolean;
  /** Told of every value that reports must not show. */
  readonly hide: (value: Value) => void;
  /** Interrupts the run. */
  readonly signal: AbortSignal;
}

export interface RunContext extends RunOptions {
  readonly usage: Usage;
  readonly resources: Resources;
  /** True the first time it is asked about a warning, which is shown only once. */
  readonly isNew: (warning: Diagnostic) => boolean;
}

export interface SuiteContext {
  readonly run: RunContext;
  readonly suite: Suite;
  readonly name: string;
  readonly variables: SuiteVariables;
  readonly secrets: readonly string[];
  readonly resources: Resources;
  /** The variables that are known outside any case. */
  scopeWith(warn: Report): Scope;
}

/** The place where a list of steps runs: a case, or one call of a user executor. */
export interface Frame {
  readonly run: RunContext;
  readonly suite: SuiteContext;
  readonly variables: Variables;
  readonly resources: Readonly<Record<ResourceScope, Resources>>;
  /** The user executors that are running, outermost first. */
  readonly chain: readonly string[];
  readonly signal: AbortSignal;
  readonly warn: Report;
}
