import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { markAsCut } from '../../diagnostics/printable.ts';
import type { CredentialKind } from '../../net/credential-names.ts';
import { isCollection, isNumber, keysOf, type Mapping, setKey, type Value } from '../../values/value.ts';
import { SecretIndex } from './clue-index.ts';
import { hideComparedValues } from './compared-values.ts';
import { partsToHide } from './credential-parts.ts';
import type { Hider } from './hider.ts';
import { findCredentials, kindOfMember } from './positions.ts';
import { HIDDEN, hideRanges, type Range } from './ranges.ts';

/** A shorter value may well be ordinary text elsewhere. Letters mixed with digits are less likely to be. */
const MIN_LENGTH = 12;
const MIN_UNMIXED_LENGTH = 16;

const LIMITS_IN_A_RUN: Limits = {
  noticed: { values: 500, textLength: 8192 },
  passedOn: { values: 100_000, textLength: 1_100_000 },
};
/** The end of a cut text may hold the start of a credential, which could not be recognised. */
const CUT_MARGIN = 4096;

interface Budget {
  values: number;
  readonly textLength: number;
}

interface Limits {
  /** How much of a step's input or result is searched, so that a large one costs no more than a small one. */
  readonly noticed: Budget;
  /** How much of a value reporters get. It is more than any report shows, and the rest is dropped unread. */
  readonly passedOn: Budget;
}

/** Hides the credentials that no suite declares: where a name gives them away, and long ones wherever they recur. */
export class Credentials implements Hider {
  readonly #index = new SecretIndex();
  readonly #limits: Limits;

  constructor(limits = LIMITS_IN_A_RUN) {
    this.#limits = limits;
  }

  /** Remembers the credentials in a value, nearest to its top first, since a later step may show them without a name. */
  notice = (root: Value): void => {
    const limits = this.#limits.noticed;
    const queue: [Value, CredentialKind?][] = [[root]];
    for (const [value, kind] of queue) {
      if (typeof value === 'string') this.#noticeText(value, kind, limits.textLength);
      if (!isCollection(value)) continue;
      const room = limits.values - queue.length;
      if (Array.isArray(value)) for (const item of value.slice(0, room)) queue.push([item, kind]);
      else
        for (const key of keysOf(value).slice(0, room))
          queue.push([value[key] ?? null, kindOfMember(value, key, kind)]);
    }
  };

  hideInText = (text: string): string => this.#hide(text, findCredentials(text));

  hideInOutput = (text: string): string => this.#hideInStart(text, undefined, this.#limits.passedOn.textLength);

  hideInValue = (value: Value): Value => this.#hideUnder(undefined, value, { ...this.#limits.passedOn });

  hideByContext = (diagnostic: Diagnostic): Diagnostic => hideComparedValues(diagnostic);

  #noticeText(whole: string, kind: CredentialKind | undefined, maxLength: number): void {
    if (whole.length < MIN_LENGTH) return;
    const text = whole.slice(0, maxLength);
    for (const range of rangesIn(text, kind)) {
      const credential = text.slice(...range);
      // V8 keeps a whole text alive for a slice of it, so the slice is copied.
      if (isDistinctive(credential)) this.#index.add(Buffer.from(credential).toString());
    }
  }

  #hide(text: string, byPosition: readonly Range[]): string {
    return hideRanges(text, this.#index.isEmpty ? byPosition : [...byPosition, ...this.#index.rangesIn(text)]);
  }

  #hideInStart(text: string, kind: CredentialKind | undefined, maxLength: number): string {
    if (text.length <= maxLength) return this.#hide(text, rangesIn(text, kind));
    const start = this.#hideInStart(text.slice(0, maxLength), kind, maxLength);
    return markAsCut(start.slice(0, -CUT_MARGIN), text.length - maxLength + CUT_MARGIN);
  }

  #hideUnder(kind: CredentialKind | undefined, value: Value, budget: Budget): Value {
    budget.values--;
    if (typeof value === 'string') return this.#hideInStart(value, kind, budget.textLength);
    if (!isCollection(value)) return kind === 'plain' && isNumber(value) ? HIDDEN : value;
    return Array.isArray(value) ? this.#hideInList(kind, value, budget) : this.#hideInMapping(kind, value, budget);
  }

  #hideInList(kind: CredentialKind | undefined, list: readonly Value[], budget: Budget): Value[] {
    const items: Value[] = [];
    for (const item of list) {
      if (budget.values <= 0) return [...items, `… (${list.length - items.length} more items)`];
      items.push(this.#hideUnder(kind, item, budget));
    }
    return items;
  }

  #hideInMapping(kind: CredentialKind | undefined, mapping: Mapping, budget: Budget): Mapping {
    const hidden: Mapping = {};
    for (const key of keysOf(mapping)) {
      const item = this.#hideUnder(kindOfMember(mapping, key, kind), mapping[key] ?? null, budget);
      setKey(hidden, key.length < MIN_LENGTH ? key : this.hideInText(key), item);
    }
    return hidden;
  }
}

function rangesIn(text: string, kind: CredentialKind | undefined): Range[] {
  return kind ? partsToHide(text, kind) : findCredentials(text);
}

function isDistinctive(text: string): boolean {
  const isMixed = /\d/.test(text) && /[A-Za-z]/.test(text);
  return text.length >= (isMixed ? MIN_LENGTH : MIN_UNMIXED_LENGTH);
}
