import { remembering } from '../../support/remember.ts';
import { Mask } from './mask.ts';
import { resolvePlainScalar } from './scalar.ts';
import type { YamlEntry, YamlNode, YamlScalar } from './tree.ts';

// The `yaml` package takes half the time of a large run. Most suites use only a small part of YAML, which is read here
// several times faster. At anything else, and at any mistake, this reader gives up and the package takes over.

const UNUSUAL = /[^\n\P{Cc}]|[\u2028\u2029\uFEFF]/u;
const TO_NEXT_CONTENT = /(?: *(?:#.*)?\n)* *(?:#.*$)?/y;
const LINE_END = /(?: +#.*| *)(?:\n|$)/y;
const DASH = /-(?: +|(?=\n))/y;
const KEY = /[\w$][\w$./-]{0,200}:(?: +|(?=\n|$))/y;
const PLAIN = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|-(?=\w|-))(?:[^\s:]|:(?=\S)| +(?=[^\s#]))*/y;
const PLAIN_IN_FLOW = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|-(?=\w|-))(?:[^\s:,[\]{}]|:(?=[\w/])| +(?=[^\s#:,[\]{}]))*/y;
const QUOTED = /"[^"\\\n]*"|'[^'\n]*'(?!')/y;
const LITERAL = /\|(-?)\n(( +)\S.*\n(?:\n*\3(?= *\S).*\n)*)(?!\n* +(?:\n|$))/y;
const MAX_DEPTH = 100;
/**
 * The stand-ins are control characters, which `UNUSUAL` rules out in the text. They fit in a byte, so V8 need not widen
 * the strings that are cut from it.
 */
const MASK = new Mask(0x90);

class NotSimple extends Error {}

/** A file has the same few keys throughout. They share one string, which is then quick to look up. */
const keyOf = remembering((text) => ({ text, value: resolvePlainScalar(text) }));

/** Gives the tree that `TreeBuilder` would, or `undefined` if the text needs the full parser. */
export function readQuickly<Origin>(text: string, source: Origin): YamlNode<Origin> | undefined {
  if (UNUSUAL.test(text)) return undefined;
  try {
    return new QuickReader(MASK.hideTemplates(text), source).readDocument();
  } catch (error) {
    if (error instanceof NotSimple || error instanceof RangeError) return undefined;
    throw error;
  }
}

class QuickReader<Origin> {
  readonly #text: string;
  readonly #source: Origin;
  #offset = 0;
  /** The column of the content at the offset, or -1 at the end of the text. */
  #column = 0;
  /** The end of the last scalar or bracket. */
  #end = 0;
  #depth = 0;

  constructor(text: string, source: Origin) {
    this.#text = text;
    this.#source = source;
  }

  readDocument(): YamlNode<Origin> {
    this.#skipToContent();
    if (this.#column === 0 && this.#skip(/---\n/y)) this.#skipToContent();
    const root = this.#readBlock();
    return this.#column === -1 ? root : giveUp();
  }

  #readBlock(): YamlNode<Origin> {
    if (++this.#depth > MAX_DEPTH) giveUp();
    const node = this.#seesDash() ? this.#readList() : this.#readMapping();
    this.#depth--;
    return node;
  }

  #readList(): YamlNode<Origin> {
    const start = this.#offset;
    const column = this.#column;
    const items: YamlNode<Origin>[] = [];
    while (this.#column === column && this.#seesDash()) {
      this.#column += this.#take(DASH)?.[0].length ?? 0;
      items.push(this.#sees(KEY) || this.#seesDash() ? this.#readBlock() : this.#readInline(column));
    }
    if (this.#column > column) giveUp();
    return this.#list(items, start);
  }

  #readMapping(): YamlNode<Origin> {
    const start = this.#offset;
    const column = this.#column;
    const entries: YamlEntry<Origin>[] = [];
    do {
      const key = this.#readKey();
      entries.push({ key, value: this.#readValue(column) });
    } while (this.#column === column);
    if (this.#column > column) giveUp();
    return this.#mapping(entries, start);
  }

  #readValue(column: number): YamlNode<Origin> {
    const start = this.#offset;
    if (!this.#skip(/(?:(?<= )#.*)?(?:\n|$)/y)) return this.#readInline(column);
    this.#skipToContent();
    const isNested = this.#column > column || (this.#column === column && this.#seesDash());
    return isNested ? this.#readBlock() : this.#scalar('', 'plain', start, start);
  }

  /** A value that starts on the line of its key or dash, which is at `column`. */
  #readInline(column: number): YamlNode<Origin> {
    const isLiteral = this.#text[this.#offset] === '|';
    const node = isLiteral ? this.#readLiteral(column) : this.#readFlow(PLAIN);
    if (!isLiteral && !this.#skip(LINE_END)) giveUp();
    this.#skipToContent();
    return node;
  }

  #readLiteral(column: number): YamlNode<Origin> {
    const start = this.#offset;
    const [, strips, lines = '', margin = ''] = this.#take(LITERAL) ?? giveUp();
    if (margin.length <= column || this.#sees(/\n* +#/y)) giveUp();
    const text = `\n${lines}`.replaceAll(`\n${margin}`, '\n').slice(1, strips ? -1 : undefined);
    return this.#scalar(text, 'block', start, this.#offset);
  }

  #readFlow(plain: RegExp): YamlNode<Origin> {
    const start = this.#offset;
    const first = this.#text[start];
    if (first === '[') {
      const items = this.#readItems(/ *\]/y, () => this.#readFlow(PLAIN_IN_FLOW));
      return this.#list(items, start);
    }
    if (first === '{') {
      const readEntry = () => ({ key: this.#readKey(), value: this.#readFlow(PLAIN_IN_FLOW) });
      return this.#mapping(this.#readItems(/ *\}/y, readEntry), start);
    }
    const style = first === '"' ? 'double-quoted' : first === "'" ? 'single-quoted' : 'plain';
    if (!this.#skip(style === 'plain' ? plain : QUOTED)) giveUp();
    const written = this.#text.slice(start, this.#offset);
    return this.#scalar(style === 'plain' ? written : written.slice(1, -1), style, start, this.#offset);
  }

  #readItems<Item>(close: RegExp, readItem: () => Item): Item[] {
    if (++this.#depth > MAX_DEPTH) giveUp();
    this.#skip(/. */y);
    const items: Item[] = [];
    while (!this.#skip(close)) {
      if (items.length > 0 && !this.#skip(/ *, */y)) giveUp();
      items.push(readItem());
    }
    this.#depth--;
    this.#end = this.#offset;
    return items;
  }

  #readKey(): YamlScalar<Origin> {
    const start = this.#offset;
    if (!this.#skip(KEY)) giveUp();
    this.#end = this.#text.indexOf(':', start);
    const { text, value } = keyOf(this.#text.slice(start, this.#end));
    return { kind: 'scalar', value, text, style: 'plain', source: this.#source, start, end: this.#end };
  }

  /**
   * The items are copied to save memory: an array that grew by `push` has room for sixteen more, and its copy has none.
   */
  #list(items: YamlNode<Origin>[], start: number): YamlNode<Origin> {
    return { kind: 'list', items: items.slice(), source: this.#source, start, end: this.#end };
  }

  #mapping(entries: YamlEntry<Origin>[], start: number): YamlNode<Origin> {
    if (entries.length > 1 && new Set(entries.map(({ key }) => key.text)).size < entries.length) giveUp();
    return { kind: 'mapping', entries: entries.slice(), source: this.#source, start, end: this.#end };
  }

  #scalar(masked: string, style: YamlScalar<Origin>['style'], start: number, end: number): YamlScalar<Origin> {
    const text = MASK.restore(masked);
    this.#end = end;
    const value = style === 'plain' ? resolvePlainScalar(text) : text;
    return { kind: 'scalar', value, text, style, source: this.#source, start, end };
  }

  #skipToContent(): void {
    this.#skip(TO_NEXT_CONTENT);
    const lineStart = this.#offset === 0 ? 0 : this.#text.lastIndexOf('\n', this.#offset - 1) + 1;
    this.#column = this.#offset === this.#text.length ? -1 : this.#offset - lineStart;
  }

  #seesDash(): boolean {
    return this.#text[this.#offset] === '-' && this.#sees(DASH);
  }

  #sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    return pattern.test(this.#text);
  }

  #skip(pattern: RegExp): boolean {
    if (!this.#sees(pattern)) return false;
    this.#offset = pattern.lastIndex;
    return true;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.#text);
    if (match) this.#offset = pattern.lastIndex;
    return match;
  }
}

function giveUp(): never {
  throw new NotSimple();
}
