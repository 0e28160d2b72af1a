import type { CredentialKind } from '../../net/credential-names.ts';
import { isCollection, isNumber, keysOf, type Mapping, mappingOf, setKey, type Value } from '../../values/value.ts';
import { SecretIndex } from './clue-index.ts';
import { partsToHide } from './credential-parts.ts';
import { findCredentials, kindOfMember } from './positions.ts';
import { HIDDEN, hideRanges, type Range } from './ranges.ts';

/** A shorter value may well be ordinary text elsewhere. Letters mixed with digits are less likely to be. */
const MIN_LENGTH = 12;
const MIN_UNMIXED_LENGTH = 16;

/** How much of a step's input or result is searched, so that a large one costs no more than a small one. */
const STEP_REACH = { values: 500, textLength: 16_384 };

/** A collection, and what its name says that it carries. */
interface Member {
  readonly collection: Value[] | Mapping;
  readonly kind: CredentialKind | undefined;
}

/** Hides the credentials that no suite declares: where a name gives them away, and long ones wherever they recur. */
export class Credentials {
  readonly #index = new SecretIndex();

  /** Remembers the credentials in a value, nearest to its top first, since a later step may show them without a name. */
  notice(root: Value, reach = STEP_REACH): void {
    const queue: Member[] = [];
    let valuesLeft = reach.values;
    const visit = (value: Value | undefined, kind: CredentialKind | undefined) => {
      valuesLeft--;
      if (typeof value === 'string') this.#noticeText(value.slice(0, reach.textLength), kind);
      else if (isCollection(value)) queue.push({ collection: value, kind });
    };
    visit(root, undefined);
    for (const { collection, kind } of queue) {
      if (Array.isArray(collection)) {
        for (const item of collection.slice(0, valuesLeft)) visit(item, kind);
      } else {
        const keys = keysOf(collection).slice(0, valuesLeft);
        for (const key of keys) visit(collection[key], kindOfMember(collection, key, kind));
      }
    }
  }

  /** How many values it knows. */
  get size(): number {
    return this.#index.size;
  }

  hideInText = (text: string): string => this.#hideInText(text, undefined);

  hideInValue = (value: Value): Value => this.#hideInValue(value, undefined);

  #noticeText(text: string, kind: CredentialKind | undefined): void {
    if (text.length < MIN_LENGTH) return;
    for (const range of rangesIn(text, kind)) {
      const credential = text.slice(...range);
      if (!isDistinctive(credential) || this.#index.has(credential)) continue;
      // V8 keeps a whole text alive for a slice of it, so the slice is copied.
      this.#index.add(Buffer.from(credential).toString());
    }
  }

  #hideInText(text: string, kind: CredentialKind | undefined): string {
    const byName = rangesIn(text, kind);
    if (text.length < MIN_LENGTH || this.#index.isEmpty) return hideRanges(text, byName);
    return hideRanges(text, [...byName, ...this.#index.rangesIn(text)]);
  }

  #hideInValue(value: Value, kind: CredentialKind | undefined): Value {
    if (typeof value === 'string') return this.#hideInText(value, kind);
    if (Array.isArray(value)) return this.#hideInList(value, kind);
    if (isCollection(value)) return this.#hideInMapping(value, kind);
    return kind === 'plain' && isNumber(value) ? HIDDEN : value;
  }

  // Nearly all values hold no credential. They are handed back as they are, since copies doubled the cost of reports.
  #hideInList(list: Value[], kind: CredentialKind | undefined): Value[] {
    const hidden = list.map((item) => this.#hideInValue(item, kind));
    return hidden.every((item, index) => item === list[index]) ? list : hidden;
  }

  #hideInMapping(mapping: Mapping, kind: CredentialKind | undefined): Mapping {
    const keys = keysOf(mapping);
    let copy: Mapping | undefined;
    for (const [index, key] of keys.entries()) {
      const item = mapping[key] ?? null;
      const shownItem = this.#hideInValue(item, kindOfMember(mapping, key, kind));
      const shownKey = key.length < MIN_LENGTH ? key : this.hideInText(key);
      if (!copy && shownItem === item && shownKey === key) continue;
      copy ??= mappingOf(keys.slice(0, index).map((earlier) => [earlier, mapping[earlier] ?? null]));
      setKey(copy, shownKey, shownItem);
    }
    return copy ?? mapping;
  }
}

function rangesIn(text: string, kind: CredentialKind | undefined): readonly Range[] {
  return kind ? partsToHide(text, kind) : findCredentials(text);
}

function isDistinctive(text: string): boolean {
  const isMixed = /\d/.test(text) && /[A-Za-z]/.test(text);
  return text.length >= (isMixed ? MIN_LENGTH : MIN_UNMIXED_LENGTH);
}
