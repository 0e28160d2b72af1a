import { readingAt } from './json/embedded.ts';
import { deadEnd, type Lookup } from './lookup.ts';
import { nextStep, type PathObserver } from './path.ts';
import type { Mapping, Value } from './value.ts';
import type { Withheld } from './withheld.ts';

/** An empty name, a wildcard, or brackets around anything but an index. */
const MALFORMED = /\.\.|\.$|\.\*(?=$|[.[])|\[(?:["'*?][^\]]*|-\d+)\]/;

/** Watches a dotted path being followed, and tells afterwards how it ended. */
export class Trail implements PathObserver {
  readonly #path: string;
  #deepest: Value | undefined;
  #offset = 0;
  #withheld: Withheld | undefined;
  #withheldEnd = 0;
  #reading: Value | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  /** Whether any name at the start of the path led to a value. */
  get hasStarted(): boolean {
    return this.#offset > 0 || this.#withheld !== undefined;
  }

  reach(value: Value, offset: number): void {
    if (offset < this.#offset) return;
    this.#deepest = value;
    this.#offset = offset;
  }

  meet(withheld: Withheld | undefined, end: number): void {
    this.#withheld = withheld;
    this.#withheldEnd = end;
  }

  endAt(mapping: Mapping, key: string): void {
    this.#reading = readingAt(mapping, key);
  }

  /** `value` is what following the path gave. */
  conclude(value: Value | undefined): Lookup & { readonly reading?: Value } {
    if (this.#withheld) return withheldLookup(value, this.#withheld, this.#withheldEnd === this.#path.length);
    if (value !== undefined) return { value, ending: 'value', reading: this.#reading };
    const reached = { path: this.#path.slice(0, this.#offset), value: this.#deepest ?? null };
    const malformed = MALFORMED.exec(this.#path.slice(this.#offset))?.[0];
    if (malformed !== undefined) {
      const reason = `a dotted path cannot hold "${malformed}"; a JSONPath, which starts with $, can do more`;
      return { value, ending: 'impossible', reason };
    }
    const { step, isLast } = nextStep(reached.value, this.#path, this.#offset);
    return deadEnd(reached, step, isLast);
  }
}

/** `isWholeField` tells a path that ends at the withheld field from one that goes into it. */
export function withheldLookup(value: Value | undefined, withheld: Withheld, isWholeField: boolean): Lookup {
  const { reason, isPartial, isGarbled } = withheld;
  if (!isPartial || value === undefined) return { value, ending: 'withheld', reason };
  return { value, ending: isWholeField ? 'first-of-several' : 'inside-first', reason, ...(isGarbled && { isGarbled }) };
}

/** The mark to give a copy of what a path found. Copying a stand-in is harmless, but asserting on it is not. */
export function withheldIn({ ending, reason = '' }: Lookup): Withheld | undefined {
  if (ending !== 'withheld' && ending !== 'first-of-several') return undefined;
  return { reason, isPartial: ending === 'first-of-several' };
}
