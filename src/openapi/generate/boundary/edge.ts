import type { Value } from '../../../values/value.ts';

/** A value at or past the edge of what a schema allows. */
export interface Edge {
  /** Follows the field's name in that of the case: `at its maximum`. */
  readonly label: string;
  readonly value: Value;
}
