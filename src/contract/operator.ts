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
  /** What the value stands for, if it is the text of a database's cell: a list, a mapping or a boolean. */
  readonly reading?: Value;
}

/** Why an assertion does not hold. */
export interface Mismatch {
  /** What was wanted, to be read after the word "expected": `more than 3`. */
  readonly expected: string;
  /** The whole value that was wanted, where there is one. It is shown instead, as a diff when it is long. */
  readonly wanted?: Value;
  readonly note?: string;
  /** The operator cannot read a value of this kind, as `note` says. */
  readonly isWrongKind?: boolean;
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

/**
 * What an operator says of a value. The runner holds it against how the path ended, to tell whether anything was examined.
 * - `absent`, `present`: there is nothing at the path, or something.
 * - `empty`, `filled`: the same, where an empty value counts as nothing.
 * - `has-part`: the value holds something, so more of it could not change the verdict.
 * - `differs`: the value is not, or lacks, something.
 * - `is`: anything else about the whole value.
 */
export type Claim = 'absent' | 'present' | 'empty' | 'filled' | 'has-part' | 'differs' | 'is';

/** What an operator gets from a path that may match many values: their list, whether there is any, or the only one. */
export type MatchUse = 'list' | 'presence' | 'one';

export interface Operator {
  readonly arguments: { readonly min: number; readonly max: number };
  /** Not known for an operator of a plugin. */
  readonly claim?: Claim;
  /** For an operator whose claim depends on the argument of the structured form. */
  claimWith?(value: Value): Claim;
  /** By default, the list. `value` is the argument of the structured form. */
  useOfMatches?(args: readonly string[], value: Value | undefined, context: OperatorContext): MatchUse;
  /** Its verdict rests on its input alone, and it acts on nothing, so `--strength` may ask it again. */
  readonly isRepeatable?: boolean;
  /** No argument can be wrong, so `krait check` need not try them. */
  readonly takesAnyWords?: boolean;
  /** Returns nothing when the assertion holds. */
  check(subject: Subject, args: readonly string[], context: OperatorContext): Verdict;
  /** Takes the value of the structured form, `path Operator: value`, whole. */
  checkValue?(subject: Subject, value: Value, context: OperatorContext): Verdict;
  /** Without `checkValue`, turns that value into arguments for `check`. */
  toArguments?(value: Value): string[];
}
