import { patternFor } from './pattern.ts';

// A run may capture a new secret in every case, and trying each on every text would make late cases slow.
// A secret's letters and digits are never escaped, so a text can hold it only if it has any four of them in a row.

const CLUES = /(?=([A-Za-z\d]{4}))/g;
/** Four ASCII characters of seven bits each. */
const KEY_MASK = 2 ** 28 - 1;

/** Finds the patterns that are worth trying on a text. */
export class SecretIndex {
  readonly #known = new Set<string>();
  readonly #byClue = new Map<number, RegExp[]>();
  readonly #withoutClue: RegExp[] = [];

  get isEmpty(): boolean {
    return this.#known.size === 0;
  }

  add(secret: string): void {
    if (this.#known.has(secret)) return;
    this.#known.add(secret);
    const key = this.#rarestClueIn(secret);
    if (key === undefined) this.#withoutClue.push(patternFor(secret));
    else this.#byClue.set(key, [...(this.#byClue.get(key) ?? []), patternFor(secret)]);
  }

  patternsFor(text: string): RegExp[] {
    const found = new Set([this.#withoutClue]);
    for (let offset = 0, key = 0; offset < text.length; offset++) {
      key = slide(key, text.charCodeAt(offset));
      const patterns = this.#byClue.get(key);
      if (patterns) found.add(patterns);
    }
    return [...found].flat();
  }

  /** Picks the clue that the fewest other secrets have, since tokens often start alike. */
  #rarestClueIn(secret: string): number | undefined {
    let rarest: { key: number; uses: number } | undefined;
    for (const [, clue = ''] of secret.matchAll(CLUES)) {
      const key = Buffer.from(clue).reduce(slide, 0);
      const uses = this.#byClue.get(key)?.length ?? 0;
      if (uses === 0) return key;
      if (!rarest || uses < rarest.uses) rarest = { key, uses };
    }
    return rarest?.key;
  }
}

/** The key of the last four characters, after one more. */
function slide(key: number, code: number): number {
  return ((key << 7) | (code & 0x7f)) & KEY_MASK;
}
