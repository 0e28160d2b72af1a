// What `--strength` finds. The script of the HTML report reads this file too.

/** `value` is another of its type, `type` one of another type, and `shortened` a list without its last item. */
export type ChangeKind = 'value' | 'type' | 'removed' | 'emptied' | 'shortened';

export const FIELD_STATES = ['checked', 'typeOnly', 'used', 'unchecked', 'ignored', 'notJudged'] as const;

export type FieldState = (typeof FIELD_STATES)[number];

export type StrengthTally = { changes: number; noticed: number };

/** The `strength` of a step. Each state lists its fields, by paths such as `result.bodyjson.items[*].price`. */
export type JsonStepStrength = StrengthTally &
  Record<FieldState, string[]> & {
    /** The assertions that no change made fail. */
    idle: string[];
    /** The changes that went unnoticed, each at the very item where it was made. */
    missed: { path: string; change: ChangeKind }[];
    /** Assertions that would hold the unchecked fields, in YAML. */
    suggestions: string[];
    /** Set if the payload had more fields than are judged and listed. */
    isPartial?: true;
  };

/** The `strength` of a run. */
export type JsonStrength = StrengthTally & {
  /** Rounded down to one decimal. 0 where nothing was changed. */
  percent: number;
  /** The percentage that was asked for. A shard records it, and leaves the verdict to `merge`. */
  minimum?: number;
};

/** The strength of a step in its record. */
export interface StepStrength extends StrengthTally {
  readonly file: string;
  readonly line: number;
  /** Whether a change was missed, or an assertion is idle. */
  readonly hasGaps: boolean;
  /** Hides the secrets and credentials that are known by the time it is called. */
  describe(): JsonStepStrength;
}

/** Stands for every item of a list. */
export const ANY_ITEM = -1;

/** The path to a key or an item, as reports write it. */
export function extendPath(path: string, step: string | number): string {
  if (typeof step === 'number') return `${path}[${step === ANY_ITEM ? '*' : step}]`;
  return /^[\p{L}\p{N}_$@-]+$/u.test(step) ? `${path}.${step}` : `${path}[${JSON.stringify(step)}]`;
}
