import type { Excerpt } from '../diagnostics/diagnostic.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { ContractCall, ContractOutline } from './coverage.ts';
import type { Payload } from './payload.ts';
import type { Schema } from './schema.ts';

export type { Excerpt };

/** A step type. Retry, delay, timeout, range, captures, timing and redaction are the runner's business. */
export interface Executor<Input = never> {
  readonly name: string;
  readonly description?: string;
  /**
   * The keys of the step. `run` gets them under these spellings, with these types, and without nulls.
   * An executor that declares `timeout` gives it a meaning of its own, and must keep to it itself.
   */
  readonly input: Schema;
  /** Checked when the step has no assertions of its own. */
  readonly defaultAssertions?: readonly string[];
  /**
   * The fields of `result`, which `run`, `check`, the editor schema and the docs all go by. `queries.rows` is a field
   * of `queries`, or of each of its items. Leave it out if they are not fixed.
   * A field that holds less than there was must be marked with `withhold`, from src/values/withheld.ts.
   */
  readonly resultFields?: readonly string[];
  /** Which of those fields `--strength` changes. Without it, steps of this type are not judged. */
  readonly payload?: Payload;
  /** The keys that give a step something to run, if it may lack them all. A misspelt one is then an error. */
  readonly workKeys?: readonly string[];
  /** The key that names a listener, which `krait check` holds against the `listen` keys of earlier steps. */
  readonly listenerKey?: string;
  /** Whether a step may create files, which `krait check` then does not insist on. */
  readonly writesFiles?: boolean;
  /** Variables that stand in for its `secret` keys. They are hidden from the start, since dumps show all variables. */
  readonly secretVariables?: readonly string[];
  /**
   * For `krait check`: throws an `InputError`, or warns, about what can be seen without running the step.
   * `known` has those keys whose values need no capture or loop item. It must start nothing and connect nowhere.
   */
  inspect?(known: Partial<Input>, context: InspectContext): void | Promise<void>;
  /** The optional packages that a step needs, given its scalars under lower-case keys. They are looked for before the run. */
  peers?(written: Mapping): readonly string[];
  /** What a step did, to stand for a name that it lacks. `result` is missing if it could not run. Cut no text short. */
  title?(input: Input, result: Mapping | undefined): string | undefined;
  /** Returns what the step sees as `result`, or throws when the step could not run. */
  run(input: Input, context: StepContext): Mapping | Promise<Mapping>;
}

/** In a `before` or an `after`, `case` and `suite` both mean the suite or context that the hook belongs to. */
export type ResourceScope = 'case' | 'suite' | 'run';

export interface ResourceDefinition<Resource> {
  readonly scope: ResourceScope;
  open(): Resource | Promise<Resource>;
  /** For a thing that a `before` opens: what each case finds in its place. It opens before the case's first step. */
  openForCase?(resource: Resource): Resource | Promise<Resource>;
  close(resource: Resource): unknown;
}

export interface TextFile {
  /** The path as messages show it. */
  readonly path: string;
  readonly text: string;
}

/** Leads into the keys of a step, as `['commands', 2]` does. */
export type Path = readonly (string | number)[];

/** A key of the step, a path into one, or a stretch of a file that the step read. */
export type Place = string | Path | { readonly file: TextFile; readonly start: number; readonly end: number };

export interface StepContext {
  /** Fires on a timeout or an interruption. The executor must then stop its work, not only stop waiting. */
  readonly signal: AbortSignal;
  /** Whether the step has a `timeout`, which then replaces any default limit of the executor. */
  readonly hasTimeout: boolean;
  /** The folder of the suite, against which its relative paths are resolved. */
  readonly workdir: string;
  /** The folder that the run was started in. */
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** What the program that started the run has handed in, by the name of its option. */
  readonly provided: Readonly<Record<string, unknown>>;
  /** What plugins define under `signers`, for a step type that takes `auth`. */
  readonly signers?: ReadonlyMap<string, Signer>;
  /** Opens a thing once for each key within its scope, and closes it when the scope ends. */
  resource<Resource>(key: string, definition: ResourceDefinition<Resource>): Promise<Resource>;
  /** A thing that is already open in this case, its suite or one of its contexts; the nearest wins. */
  findResource<Resource>(key: string): Promise<Resource> | undefined;
  /** The `id` of the running case, or else its slug. In a `before` or an `after`, that word. */
  readonly caseId: string;
  variable(path: string): Value | undefined;
  /** Reads a file relative to the suite, in whatever encoding it was saved. Its line ends are kept. */
  readText(path: string, namedAt: Place): TextFile;
  /** Evaluates the templates in the text of a file. */
  render(text: string, path: string): string;
  /** Reads a YAML or JSON file as if it stood in the step, under a key with this schema. */
  readInput(file: TextFile, schema: Schema): Value;
  /** Loads an optional package from the user's project. */
  loadPeer(name: string): unknown;
  /** Keeps a text, such as a password from the environment, out of every message and report. */
  hide(secret: string): void;
  /** Says that the step is probably wrong, which fails under `--strict`. */
  warn(message: string, place?: Place): void;
  /** Says something worth knowing about a step that may well be right. */
  note(message: string, place?: Place): void;
  /** The paths that the step's own assertions look at, such as `result.err`. */
  assertedPaths(): string[];
  /** Gives lines to show under a failure of this step. They are only asked for when it fails. */
  explain(describe: () => (string | Excerpt)[]): void;
  /** Has a failed case show what something that outlives this step printed meanwhile. It ends with the step's case or hook. */
  followOutput(log: OutputLog): void;
  /** Gives data for the JSON report, and so for HTML and HAR. It is asked for when the step ends, if one is written. */
  attach(kind: string, describe: () => Mapping): void;
  /** From 0 up to 1. It follows `--seed`, and each attempt of a step draws the same numbers. */
  random(): number;
  /** Takes the place of the executor's `defaultAssertions` for this step. */
  assertByDefault(assertion: string): void;
  /** Adds a check of the executor's own, made after the assertions. `expect_error` does not accept what it finds. */
  verify(check: Verification): void;
  /** Counts a call towards the coverage of an OpenAPI document, or only makes the document count. */
  cover(document: ContractOutline, call?: ContractCall): void;
}

export type Signer = (request: RequestToSign, options: Value, context: StepContext) => Promise<Signature>;

/** A request as it is about to be sent. */
export interface RequestToSign {
  readonly method: string;
  readonly url: string;
  /** By lower-case name, with `host`. The values of a repeated header are joined by commas. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
}

/** What a signer adds to a request. */
export interface Signature {
  readonly headers?: Readonly<Record<string, string>>;
  readonly query?: Readonly<Record<string, string>>;
}

/** The growing output of a service. */
export interface OutputLog {
  /** Tells the service from others: its command. */
  readonly name: string;
  /** How many characters it has printed so far. */
  readonly length: number;
  /** What it has printed since its length was `start`, as far as that is kept. */
  readSince(start: number): string;
}

/** `--strength` calls it again with a `changed` copy of the result, to learn what it would have found then. */
export type Verification = (assertions: readonly JudgedAssertion[], changed?: Mapping) => readonly Finding[];

export interface JudgedAssertion {
  readonly text: string;
  readonly holds: boolean;
}

/** Why a step that ran has failed. */
export interface Finding {
  readonly message: string;
  readonly differences?: readonly string[];
  readonly help?: string;
}

export type InspectContext = Pick<StepContext, 'workdir' | 'cwd' | 'env' | 'resource' | 'readText' | 'warn'> & {
  /** Whether the value of every key that the step has is known. */
  readonly hasAllKeys?: boolean;
};

/** Only adds types: an executor is a plain object. */
export function defineExecutor<Input>(executor: Executor<Input>): Executor<Input> {
  return executor;
}

/** The step cannot run as written. `expect_error` does not accept it, since nothing was tried. */
export class InputError extends Error {
  readonly place: Place | undefined;

  constructor(message: string, place?: Place) {
    super(message);
    this.place = place;
  }
}

/** A check that the step itself makes does not hold. Like a failed assertion, it is no error for `expect_error`. */
export class CheckFailure extends Error {
  readonly place: Place | undefined;

  constructor(message: string, place?: Place) {
    super(message);
    this.place = place;
  }
}

type StepErrorDetails = Partial<Pick<StepError, 'place' | 'result' | 'isLikelyTypo'>>;

/** The step was tried and failed. Any other error means the same, but has no place and no result. */
export class StepError extends Error {
  readonly place: Place | undefined;
  /** What `expect_error` shows in `result`, beside `err`. */
  readonly result: Mapping;
  /** The server did not understand the step, or knows no such name. `expect_error` alone is then no test. */
  readonly isLikelyTypo: boolean;

  constructor(message: string, { place, result = {}, isLikelyTypo = false }: StepErrorDetails = {}) {
    super(message);
    this.place = place;
    this.result = result;
    this.isLikelyTypo = isLikelyTypo;
  }
}
