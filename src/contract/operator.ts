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
}

export interface OperatorContext {
  warn(message: string): void;
}

export interface Operator {
  readonly arguments: { readonly min: number; readonly max: number };
  /** An absent value is what the operator asks for, so a key in another letter case must not stand in for it. */
  readonly assertsAbsence?: boolean;
  /** Returns nothing when the assertion holds. */
  check(subject: Subject, args: readonly string[], context: OperatorContext): Mismatch | undefined;
}

/** The assertion cannot be judged as written, so neither it nor its negation may pass. */
export class ArgumentError extends Error {}
