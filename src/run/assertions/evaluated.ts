import type { Assertion, Check } from '../../suite/model.ts';
import type { Value } from '../../values/value.ts';

/** An assertion whose templates have got their values. */
export interface Evaluated {
  /** As reports show it. */
  readonly assertion: Value;
  readonly source: Assertion;
  /** A simple assertion has a check, and a logical one operands. */
  readonly check?: Check;
  readonly operands?: readonly Evaluated[];
}
