import { LimitError, MAX_JSON_DEPTH } from '../../support/limits.ts';
import { numberFromDigits } from '../number.ts';
import { isCollection, type Mapping, setKey, type Value } from '../value.ts';

// What JSON.parse would change: a number's digits, or the place of an integer key.
// A false alarm inside a string only costs speed.
const CHANGED_NUMBER = /(?:^|[:,[])\s*(?:-0|-?(?:[\d.]{16}|\d+\.\d*0(?!\d)|0\.0{6}|[\d.]+[eE]))/;
const INTEGER_KEY = /"\d+"\s*:/;
const STARTS_LIKE_JSON = /^\s*[-\d"[{tfn]/;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d*)?(?:[eE][+-]?\d*)?/y;
const UNFINISHED_NUMBER = /\.(?!\d)|\D$/;
const WORDS: readonly (readonly [string, Value])[] = [
  ['true', true],
  ['false', false],
  ['null', null],
];

/** Parses a text that is one JSON value, keeping digits and key order. Anything else gives `undefined`. */
export function parseJson(text: string): Value | undefined {
  return parse(text, (reader) => reader.readWhole());
}

/** Parses the JSON value that a text starts with and ignores the rest, as Venom's `…json` fields do. */
export function parseLeadingJson(text: string): Value | undefined {
  return parse(text, (reader) => reader.readValue());
}

/** Parses a text that is nothing but JSON values, one after another, as in NDJSON or the output of `jq`. */
export function parseJsonRecords(text: string): Value | undefined {
  const records = STARTS_LIKE_JSON.test(text) ? attempt(() => new JsonReader(text).readAll()) : undefined;
  return withinDepthLimit(records, text);
}

function parse(text: string, read: (reader: JsonReader) => Value): Value | undefined {
  return withinDepthLimit(STARTS_LIKE_JSON.test(text) ? parseExactly(text, read) : undefined, text);
}

function withinDepthLimit(value: Value | undefined, text: string): Value | undefined {
  // All that later walks the value does so by recursion.
  if (value !== undefined && text.length > 2 * MAX_JSON_DEPTH && isDeeperThan(MAX_JSON_DEPTH, value)) {
    throw new LimitError(`the JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
  }
  return value;
}

function isDeeperThan(levels: number, value: Value): boolean {
  if (!isCollection(value)) return false;
  const children = Array.isArray(value) ? value : Object.values(value);
  return levels === 0 || children.some((child) => isDeeperThan(levels - 1, child));
}

function parseExactly(text: string, read: (reader: JsonReader) => Value): Value | undefined {
  if (!CHANGED_NUMBER.test(text) && !INTEGER_KEY.test(text)) {
    const value = attempt((): Value => JSON.parse(text));
    if (value !== undefined) return value;
  }
  return attempt(() => read(new JsonReader(text)));
}

function attempt(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

class JsonReader {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  readWhole(): Value {
    const value = this.readValue();
    if (this.#peek() !== '') throw new SyntaxError('text after the value');
    return value;
  }

  readAll(): Value[] {
    const values: Value[] = [];
    while (this.#peek() !== '') values.push(this.readValue());
    return values;
  }

  readValue(): Value {
    const first = this.#peek();
    if (first === '{') return this.#readMapping();
    if (first === '[') return this.#readList();
    if (first === '"') return this.#readString();
    return first === '-' || (first >= '0' && first <= '9') ? this.#readNumber() : this.#readWord();
  }

  #readMapping(): Mapping {
    const mapping: Mapping = {};
    this.#expect('{');
    if (this.#accept('}')) return mapping;
    do {
      const key = this.#readString();
      this.#expect(':');
      setKey(mapping, key, this.readValue());
    } while (this.#accept(','));
    this.#expect('}');
    return mapping;
  }

  #readList(): Value[] {
    const list: Value[] = [];
    this.#expect('[');
    if (this.#accept(']')) return list;
    do {
      list.push(this.readValue());
    } while (this.#accept(','));
    this.#expect(']');
    return list;
  }

  #readString(): string {
    this.#expect('"');
    const start = this.#offset;
    let isPlain = true;
    for (let end = start; end < this.#text.length; end++) {
      const character = this.#text.charAt(end);
      if (character === '"') {
        this.#offset = end + 1;
        return isPlain ? this.#text.slice(start, end) : JSON.parse(this.#text.slice(start - 1, end + 1));
      }
      if (character === '\\' || character < ' ') isPlain = false;
      if (character === '\\') end++;
    }
    throw new SyntaxError('unclosed string');
  }

  #readNumber(): Value {
    NUMBER.lastIndex = this.#offset;
    const digits = NUMBER.exec(this.#text)?.[0];
    if (digits === undefined || UNFINISHED_NUMBER.test(digits)) throw new SyntaxError('invalid number');
    this.#offset += digits.length;
    return numberFromDigits(digits);
  }

  #readWord(): Value {
    const found = WORDS.find(([word]) => this.#text.startsWith(word, this.#offset));
    if (!found) throw new SyntaxError('not a value');
    this.#offset += found[0].length;
    return found[1];
  }

  #peek(): string {
    let next = this.#text.charAt(this.#offset);
    while (next === ' ' || next === '\n' || next === '\r' || next === '\t') next = this.#text.charAt(++this.#offset);
    return next;
  }

  #accept(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#offset++;
    return true;
  }

  #expect(character: string): void {
    if (!this.#accept(character)) throw new SyntaxError(`expected ${character}`);
  }
}
