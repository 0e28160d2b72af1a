import type { Value } from '../values/value.ts';

/** What an assertion looks at. */
export interface Subject {
  /** `undefined` when the path leads nowhere. */
  readonly value: Value | undefined;
  /**
   * Venom's verdicts depend on where a value comes from. `data` is part of a result, a `variable` is
   * compared as the text a template would insert, and a `measure` is a number that the runner or
   * the executor took itself, such as a status code or a length.
   */
  readonly origin: 'data' | 'variable' | 'measure';
}

/** Why an assertion does not hold. */
export interface Mismatch {
  /** What was wanted, to be read after the word "expected": `more than 3`. */
  readonly expected: string;
  /** The whole value that was wanted, where there is one. It is shown instead, as a diff when it is long. */
  readonly wanted?: Value;
  readonly note?: string;
  /** Each place in which the value differs. They are shown instead of the two values. */
  readonly differences?: readonly string[];
}

type Verdict = Mismatch | undefined | Promise<Mismatch | undefined>;

export interface OperatorContext {
  /** The folder against which relative paths are resolved. */
  readonly workdir: string;
  readonly updatesSnapshots: boolean;
  warn(message: string): void;
  /** A JSON or YAML file, with its templates evaluated. */
  readData(path: string): Value;
  /** Keeps what is costly to make for the rest of the run. */
  remember<Thing>(key: string, create: () => Thing): Thing;
}

export interface Operator {
  readonly arguments: { readonly min: number; readonly max: number };
  /** An absent value is what the operator asks for, so a key in another letter case must not stand in for it. */
  readonly assertsAbsence?: boolean;
  /** No argument can be wrong, so `krait check` need not try them. */
  readonly takesAnyWords?: boolean;
  /** Returns nothing when the assertion holds. */
  check(subject: Subject, args: readonly string[], context: OperatorContext): Verdict;
  /** Takes the value of the structured form, `path Operator: value`, whole. */
  checkValue?(subject: Subject, value: Value, context: OperatorContext): Verdict;
  /** Without `checkValue`, turns that value into arguments for `check`. */
  toArguments?(value: Value): string[];
}
