import type { Executor } from '../contract/executor.ts';
import type { Operator } from '../contract/operator.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../diagnostics/source.ts';
import type { Expression, TemplateContext } from '../template/context.ts';
import type { JsonPath } from '../values/jsonpath/query.ts';
import type { Regex } from '../values/regex.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { Defaults } from './defaults.ts';
import type { MappingNode } from './node.ts';

// What loading leaves for the run: immutable, compiled, and with a position on everything.

export type Hook = 'before' | 'before_each' | 'after_each' | 'after';

/** What a suite and a context have in common. */
export interface Container {
  /** The file's mapping, without its cases. */
  readonly node: MappingNode;
  readonly path: string;
  readonly workdir: string;
  readonly writtenName: string;
  readonly name: Expression<string>;
  readonly description: Expression<string>;
  /** Its own tags and those of its contexts. */
  readonly tags: readonly string[];
  readonly variables: readonly Declaration[];
  readonly secrets: readonly Secret[];
  readonly hooks: Readonly<Record<Hook, readonly Step[]>>;
  /** The contexts around it, outermost first. */
  readonly contexts: readonly Context[];
  readonly defaults: Defaults;
  /** Whether it, or a context around it, says that unknown templates are meant for another program. */
  readonly hasForeignTemplates: boolean;
  /** The warnings that belong to no case. */
  readonly warnings: readonly Diagnostic[];
  readonly stepTypes: UserExecutors;
}

/** A `_context.yml`. */
export type Context = Container;

export interface Suite extends Container {
  readonly cases: readonly CaseOutline[];
  /** The same cases with their steps. A large run compiles them again at this point. */
  compiledCases(): Promise<readonly TestCase[]>;
  readonly isParallel: boolean;
  readonly isExclusive: boolean;
}

export interface UserExecutors {
  /** The file of each user executor. */
  sources(): [name: string, source: SourceFile][];
  loadAssertion(name: string, span: Span, context: TemplateContext): Promise<UserExecutor | undefined>;
}

interface Secret {
  /** The name of the variable. */
  readonly text: string;
  readonly span: Span;
}

export interface Declaration {
  readonly name: string;
  readonly value: Value | Expression;
  /** A part of a larger variable, declared again so that it can be evaluated without the rest. */
  readonly isPart?: boolean;
}

/** What selecting, sharding and listing need to know of a case. */
export interface CaseOutline {
  readonly node: Span;
  /** Its place in the suite, from 1. */
  readonly number: number;
  readonly writtenName: string;
  /** Its own tags and those of its suite and contexts. */
  readonly tags: readonly string[];
  /** Where it says `only: true`. */
  readonly only?: Span;
  readonly variables: readonly Declaration[];
  /** Whether `skip` says so outright, which is known before the run. */
  readonly isSkipped: boolean;
  readonly stepCount: number;
  readonly warnings: readonly Diagnostic[];
}

export interface TestCase extends CaseOutline {
  readonly node: MappingNode;
  readonly name: Expression<string>;
  readonly id?: Expression<string>;
  readonly conditions: Expression<Conditions>;
  readonly range?: Range;
  readonly steps: readonly Step[];
}

export interface Step {
  readonly node: MappingNode;
  readonly name: Expression<string>;
  /** Asynchronous only for a `type` that is a template, whose executor is found when the step runs. */
  readonly action: Expression<Action | Promise<Action>>;
  /** The action, where it is known before the run: the `type` is neither a template nor a mistake. */
  readonly writtenAction?: Action;
  readonly range?: Range;
  readonly conditions: Expression<Conditions>;
  readonly retries: Expression<number>;
  readonly retryConditions: Assertions;
  readonly delayMs: Expression<number>;
  readonly timeoutMs: Expression<number>;
  readonly info?: Expression<readonly string[]>;
  readonly assertions: Assertions;
  readonly hasOwnAssertions: boolean;
  /** From `defaults`. They are checked on top of the step's own, or of the executor's default ones. */
  readonly sharedAssertions: readonly Assertions[];
  readonly captures: readonly Capture[];
  /** The paths of `strength_ignore`. */
  readonly ignoredFields: readonly string[];
}

export type Action = ({ readonly kind: 'none' } | BuiltinAction | UserAction) & {
  /** Set if a misspelt key has left the step nothing to run. It fails the step's own case, and no other. */
  readonly mistake?: Diagnostic;
};

interface ActionInput {
  readonly input: Expression<Mapping>;
  readonly expectsError: Expression<boolean>;
}

export interface BuiltinAction extends ActionInput {
  readonly kind: 'builtin';
  readonly executor: Executor;
  /** The keys that `input` is made of. */
  readonly properties: readonly Property[];
  readonly defaultChecks: readonly Check[];
  /** Compiles a default assertion that the executor gives while it runs. */
  readonly checksOf: (text: string) => readonly Check[];
  /** The keys that stood in for `type`, when the step has none. */
  readonly impliedBy?: readonly string[];
}

export type Property = readonly [name: string, value: Expression];

interface UserAction extends ActionInput {
  readonly kind: 'user';
  readonly executor: UserExecutor;
}

export interface UserExecutor {
  readonly node: MappingNode;
  readonly name: string;
  readonly path: string;
  readonly hasForeignTemplates: boolean;
  /** The keys of its output with their twins, if they are written out. */
  readonly resultFields?: readonly string[];
  /** The declared inputs with their defaults. */
  readonly inputs: ReadonlyMap<string, Expression>;
  readonly steps: readonly Step[];
  readonly output: Expression;
  /** The outputs that are nothing but one variable, with its path. */
  readonly outputVariables: ReadonlyMap<string, string>;
}

/** Without a reason to skip it, a case or a step runs if all the assertions hold. */
export interface Conditions {
  readonly reason?: string;
  readonly assertions: readonly Assertion[];
}

export type Range = Expression<readonly RangeItem[]>;

export interface RangeItem {
  readonly index: number;
  readonly key: string;
  readonly value: Value;
}

export type Assertions = Expression<readonly Assertion[]>;

export type Assertion = SimpleAssertion | LogicalAssertion;

export interface SimpleAssertion {
  readonly kind: 'simple';
  readonly span: Span;
  readonly written: WrittenAssertion;
  readonly check: Expression<Check>;
}

/** What can be read from an assertion before its templates have values. */
export interface WrittenAssertion {
  /** With `{}` for each template. */
  readonly path?: string;
  readonly operator?: string;
  /** The variables that stand as a whole argument, without quotes around them. */
  readonly bareVariables?: readonly string[];
  /** The paths into `result` that its templates name. */
  readonly resultVariables?: readonly string[];
}

export interface LogicalAssertion {
  readonly kind: 'and' | 'or' | 'xor' | 'not';
  readonly span: Span;
  readonly operands: Assertions;
}

/** An assertion's text, rendered and split. */
export interface Check {
  readonly text: string;
  readonly path: PathQuery;
  /** The `Should` form of the name. */
  readonly name: string;
  /** Missing for a user assertion. */
  readonly operator?: Operator;
  readonly args: readonly string[];
  /** The argument of the structured form. */
  readonly value?: Value;
  /** Written with `Must`. */
  readonly isRequired: boolean;
}

export interface PathQuery {
  readonly text: string;
  readonly jsonPath?: JsonPath;
  /** It starts with a slash. A variable of that very name still comes first. */
  readonly isXPath?: boolean;
}

export interface Capture {
  readonly span: Span;
  readonly writtenName: string;
  readonly name: Expression<string>;
  readonly from: Expression<PathQuery>;
  readonly regex: Expression<Regex | undefined>;
  readonly fallback?: Expression;
  readonly takesFirst: boolean;
  readonly collects: boolean;
}
