import type { Mapping, Value } from '../values/value.ts';

/** What the other side put into a result, as opposed to timings, headers and echoes of the input. `--strength` changes it. */
export interface Payload {
  /** The field that tells success from failure, with a value for each. */
  readonly status?: {
    readonly field: string;
    readonly good: Value;
    readonly bad: Value;
    isGood(value: Value): boolean;
  };
  /** A list in the result, each item of which has the fields below. Without it, the result itself has them. */
  readonly within?: string;
  /** The items of `within` are things of one kind, and so share their fields. */
  readonly areAlike?: boolean;
  /** The field with the data. */
  readonly data: string;
  /** The field with the text that the data was read from. */
  readonly text?: string;
  /** The field with the bytes of that text. Without a text, it is the data with bytes in place of its texts. */
  readonly bytes?: string;
  /** Further fields that follow from the text. Each gets the changed text, and the fields as they were. */
  readonly derived?: Readonly<Record<string, (text: string, original: Mapping) => Value>>;
  /** A step is judged even if it has no assertion of its own. */
  readonly isAlwaysJudged?: boolean;
}
