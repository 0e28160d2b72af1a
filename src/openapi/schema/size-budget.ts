import { formatJson } from '../../values/json/format.ts';
import type { Value } from '../../values/value.ts';

const MAX_VALUES = 20_000;
const CHARACTERS_PER_VALUE = 50;

/** Bounds the size of one made-up value, whatever its schema asks for. */
export class SizeBudget {
  #left = MAX_VALUES;

  get isSpent(): boolean {
    return this.#left <= 0;
  }

  /** Once the budget is low, the rest is kept for required data. */
  get isLow(): boolean {
    return this.#left < MAX_VALUES / 2;
  }

  spendOne(): void {
    this.#left--;
  }

  /** A long text or example counts as several values. */
  spendOn(value: Value): Value {
    this.#left -= formatJson(value).length / CHARACTERS_PER_VALUE;
    return value;
  }
}
