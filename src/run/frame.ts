import type { ResourceScope, StepContext } from '../contract/executor.ts';
import type { SlowCase } from '../contract/reporter.ts';
import type { StepStrength } from '../contract/strength.ts';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import type { Toolbox } from '../plugins/toolbox.ts';
import type { Action, Container, Hook, Step } from '../suite/model.ts';
import type { Usage } from '../suite/usage.ts';
import type { Seed, SeededRandom } from '../support/seeded-random.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { Evaluated } from './assertions/evaluated.ts';
import type { Outcome } from './outcome.ts';
import type { SlowCaseWatch } from './records/slow-case.ts';
import type { Resources } from './resources.ts';
import type { DeadlockGuard } from './schedule/deadlock-guard.ts';
import type { PauseCounter } from './schedule/pause-counter.ts';
import type { Collector } from './variables/collector.ts';
import type { Scope } from './variables/scope.ts';
import type { StepLayers, SuiteVariables, Variables } from './variables/variables.ts';

export interface RunOptions {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly jobs: number;
  readonly seed: Seed;
  readonly cover: StepContext['cover'];
  readonly stopOnFailure: boolean;
  readonly strict: boolean;
  /** How often a failed case is run again. */
  readonly retries: number;
  readonly updatesSnapshots: boolean;
  /** Names of variables to hide in every suite. */
  readonly secrets: readonly string[];
  /** The values of `venom.executable`, `venom.outputdir` and `venom.libdir`. */
  readonly builtins: Readonly<Record<string, string>>;
  /** What the program that started the run hands to executors. */
  readonly provided: Readonly<Record<string, unknown>>;
  /** Whether records carry their `detail`. */
  readonly keepsDetail: boolean;
  /** Whether a case loses that again once it has been reported. */
  readonly dropsDetail?: boolean;
  /** Told of every value that reports must not show. */
  readonly hide: (value: Value) => void;
  /** Told of the names of secrets, by which they are hidden in a file that does not parse. */
  readonly declareSecrets: (names: readonly string[]) => void;
  /** Told of what steps send and get, so that a credential in it is hidden when it comes up again without its name. */
  readonly noticeCredentials: (value: Value) => void;
  /** Whether messages about a run that cannot start show undeclared credentials. */
  readonly showsCredentials: boolean;
  /** Set under `--strength`. */
  readonly measureStrength?: (passed: PassedStep) => Promise<StepStrength | undefined>;
  readonly onSlowCase?: (slow: SlowCase) => void;
  /** Interrupts the run. */
  readonly signal: AbortSignal;
}

export interface RunContext extends RunOptions {
  readonly deadlockGuard: DeadlockGuard;
  readonly pauses: PauseCounter;
  readonly slowCases: SlowCaseWatch;
  readonly usage: Usage;
  readonly toolbox: Toolbox;
  readonly resources: Resources;
  /** What operators have made and may use again. */
  readonly memory: Map<string, unknown>;
  /** Never fires, since tear-down must run to its end. */
  readonly tearDownSignal: AbortSignal;
}

/** A suite or a context while it runs. */
export interface SuiteRuntime {
  readonly run: RunContext;
  readonly container: Container;
  readonly name: string;
  readonly variables: SuiteVariables;
  readonly secrets: readonly string[];
  readonly resources: Resources;
  readonly random: SeededRandom;
  /** The variables that are known outside any case. */
  scopeWith(warn: DiagnosticSink): Scope;
}

/** The place where a list of steps runs: a case, a hook, or one call of a user executor. */
export interface Frame {
  readonly run: RunContext;
  readonly runtime: SuiteRuntime;
  /** The suite or context that holds the steps, or the step that called them. */
  readonly home: Container;
  readonly hook?: Hook;
  readonly caseId: string;
  readonly variables: Variables;
  readonly random: SeededRandom;
  readonly resources: Readonly<Record<ResourceScope, Resources>>;
  /** The user executors that are running, outermost first. */
  readonly chain: readonly string[];
  /** Set under the `range` of a step, or else of a case. */
  readonly collector?: Collector;
  readonly signal: AbortSignal;
  readonly warn: DiagnosticSink;
}

/** A step whose input has been evaluated, and the place where it runs. */
export interface StepCall {
  readonly step: Step;
  readonly input: Mapping;
  readonly scope: Scope;
  readonly frame: Frame;
  readonly hasTimeout?: boolean;
}

/** A step whose last attempt has passed. Its captures are not stored yet, so variables are as its assertions saw them. */
export interface PassedStep {
  readonly step: Step;
  readonly action: Action;
  readonly outcome: Outcome;
  readonly assertions: readonly Evaluated[];
  readonly layers: StepLayers;
  readonly frame: Frame;
}
