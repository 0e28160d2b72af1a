import { patternFor } from './pattern.ts';
import type { Range } from './ranges.ts';

// A run may capture a new secret in every case, and trying each on every text would make late cases slow.
// A secret's letters and digits are never escaped, so a text can hold it only if it has any four of them in a row.

const CLUES = /(?=([A-Za-z\d]{4}))/g;
/** Four ASCII characters of seven bits each. */
const KEY_MASK = 2 ** 28 - 1;
const FILTER_BITS = 18;
const PIECE_LENGTH = 200;
const NEVER_ESCAPED = /[A-Za-z\d]+/g;

/** A text to look for. Its pattern is costly, and is made only once some text may hold it in another form. */
interface Wanted {
  readonly text: string;
  /** Its longest run of letters and digits, which every form of it has. */
  readonly core: string;
  pattern?: RegExp;
}

/** Finds any of a great many secrets in a text. */
export class SecretIndex {
  readonly #known = new Set<string>();
  readonly #byClue = new Map<number, Wanted[]>();
  /** Rules out most keys at less cost than the map. */
  readonly #mayBeClue = new Uint8Array(2 ** FILTER_BITS);
  readonly #withoutClue: Wanted[] = [];

  get isEmpty(): boolean {
    return this.#known.size === 0;
  }

  get size(): number {
    return this.#known.size;
  }

  has(secret: string): boolean {
    return this.#known.has(secret);
  }

  add(secret: string): void {
    if (this.#known.has(secret)) return;
    this.#known.add(secret);
    for (const text of piecesOf(secret)) {
      const wanted = { text, core: coreOf(text) };
      const key = this.#rarestClueIn(text);
      if (key === undefined) this.#withoutClue.push(wanted);
      else this.#file(wanted, key);
    }
  }

  #file(wanted: Wanted, key: number): void {
    this.#mayBeClue[slotOf(key)] = 1;
    const sharingClue = this.#byClue.get(key);
    if (sharingClue) sharingClue.push(wanted);
    else this.#byClue.set(key, [wanted]);
  }

  rangesIn(text: string): Range[] {
    return this.candidatesFor(text).flatMap((wanted) => findAsWritten(wanted, text) ?? findInAnyForm(wanted, text));
  }

  /** The secrets that are worth trying on a text. */
  candidatesFor(text: string): readonly Wanted[] {
    let found: Set<Wanted[]> | undefined;
    for (let offset = 0, key = 0; offset < text.length; offset++) {
      key = slide(key, text.charCodeAt(offset));
      const sharingClue = this.#mayBeClue[slotOf(key)] ? this.#byClue.get(key) : undefined;
      if (sharingClue) found = (found ?? new Set()).add(sharingClue);
    }
    return found ? [this.#withoutClue, ...found].flat() : this.#withoutClue;
  }

  /** Picks the clue that the fewest other secrets have, since tokens often start alike. */
  #rarestClueIn(secret: string): number | undefined {
    let rarest: { key: number; uses: number } | undefined;
    for (const [, clue = ''] of secret.matchAll(CLUES)) {
      const key = [...clue].reduce((sum, character) => slide(sum, character.charCodeAt(0)), 0);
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

/** Fibonacci hashing, which spreads keys that differ in any one character. */
function slotOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> (32 - FILTER_BITS);
}

/** A pattern can only be so long. Pieces overlap, so that together they still make one mark. */
function piecesOf(secret: string): string[] {
  if (secret.length <= 2 * PIECE_LENGTH) return [secret];
  const count = Math.ceil(secret.length / PIECE_LENGTH) - 1;
  return Array.from({ length: count }, (_, index) => secret.slice(index * PIECE_LENGTH, (index + 2) * PIECE_LENGTH));
}

function coreOf(secret: string): string {
  return (secret.match(NEVER_ESCAPED) ?? []).reduce(
    (longest, run) => (run.length > longest.length ? run : longest),
    '',
  );
}

/** Gives `undefined` if the text may hold the secret in another form too. */
function findAsWritten({ text: secret, core }: Wanted, text: string): Range[] | undefined {
  if (core === '') return undefined;
  const lead = secret.indexOf(core);
  const ranges: Range[] = [];
  for (let at = text.indexOf(core); at !== -1; at = text.indexOf(core, at + core.length)) {
    const start = at - lead;
    // A backslash may escape the secret's first sign, and must go with it.
    if (start < 0 || !text.startsWith(secret, start) || (lead > 0 && text[start - 1] === '\\')) return undefined;
    ranges.push([start, start + secret.length]);
  }
  return ranges;
}

function findInAnyForm(wanted: Wanted, text: string): Range[] {
  wanted.pattern ??= patternFor(wanted.text);
  const { pattern } = wanted;
  const ranges: Range[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[0] === '') pattern.lastIndex++;
    else ranges.push([match.index, pattern.lastIndex]);
  }
  return ranges;
}
