import type { Alias, Pair, ParsedNode, Scalar } from 'yaml';
import { describeSize, MAX_ALIASED_NODES, MAX_DATA_BYTES, MAX_YAML_DEPTH } from '../../support/limits.ts';
import type { Mask } from './mask.ts';
import { yaml } from './package.ts';
import { resolvePlainScalar } from './scalar.ts';
import type { TextRange, YamlEntry, YamlNode, YamlProblem, YamlScalar } from './tree.ts';

export const TOO_DEEP = `values are nested more than ${MAX_YAML_DEPTH} levels deep`;

const TOO_LARGE = `aliases expand to more than ${MAX_ALIASED_NODES} values or ${describeSize(MAX_DATA_BYTES)}`;
/** A long text counts as many values, or a few aliases of it could stand for gigabytes. */
const CHARACTERS_IN_A_VALUE = MAX_DATA_BYTES / MAX_ALIASED_NODES;

const STYLES = {
  PLAIN: 'plain',
  QUOTE_SINGLE: 'single-quoted',
  QUOTE_DOUBLE: 'double-quoted',
  BLOCK_FOLDED: 'block',
  BLOCK_LITERAL: 'block',
} as const;

/** Turns the parser's document into the tree that Krait reads. */
export class TreeBuilder<Origin> {
  readonly problems: YamlProblem[] = [];
  readonly #source: Origin;
  readonly #mask: Mask;
  readonly #anchors = new Map<string, { node: YamlNode<Origin>; size: number; height: number }>();
  #size = 0;
  #aliasedSize = 0;
  #depth = 0;
  /** The greatest depth within the node being built, with its aliases followed. */
  #deepest = 0;

  constructor(source: Origin, mask: Mask) {
    this.#mask = mask;
    this.#source = source;
  }

  /** `offset` places a value that was left out, as in `{key}`. */
  build(parsed: ParsedNode | null, offset: number): YamlNode<Origin> {
    if (parsed === null) return this.#nullAt(offset);
    if (yaml().isAlias(parsed)) return this.#followAlias(parsed);
    if (this.#depth === MAX_YAML_DEPTH) return this.#refuseDepthAt(parsed.range[0]);

    const sizeBefore = this.#size++;
    const deepestBefore = this.#deepest;
    this.#deepest = ++this.#depth;
    const node = this.#buildContent(parsed);
    const height = this.#deepest - --this.#depth;
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    if (!parsed.anchor) return node;
    this.#anchors.set(parsed.anchor, { node, size: this.#size - sizeBefore, height });
    return { ...node, isAnchored: true };
  }

  #refuseDepthAt(start: number): YamlScalar<Origin> {
    const isFirst = !this.problems.some(({ message }) => message === TOO_DEEP);
    if (isFirst) this.#report('error', TOO_DEEP, { start, end: start + 1 });
    return this.#nullAt(start);
  }

  #buildContent(parsed: ParsedNode): YamlNode<Origin> {
    const [start, end] = parsed.range;
    const source = this.#source;
    if (yaml().isScalar(parsed)) return this.#buildScalar(parsed, start, end);
    if (yaml().isSeq(parsed)) {
      const items = parsed.items.map((item) => this.build(item, start));
      return { kind: 'list', items, source, start, end };
    }
    const entries = yaml().isMap(parsed) ? this.#buildEntries(parsed.items, start) : [];
    return { kind: 'mapping', entries, source, start, end };
  }

  #buildScalar(parsed: Scalar, start: number, end: number): YamlScalar<Origin> {
    const written = this.#mask.restore(parsed.source ?? '');
    const text = parsed.tag?.endsWith(':binary') ? Buffer.from(written, 'base64').toString() : written;
    this.#size += Math.floor(text.length / CHARACTERS_IN_A_VALUE);
    const style = STYLES[parsed.type ?? 'PLAIN'];
    const isTyped = parsed.tag ? /:(?:int|float|bool|null)$/.test(parsed.tag) : style === 'plain';
    const value = isTyped ? resolvePlainScalar(text) : text;
    return { kind: 'scalar', value, text, style, source: this.#source, start, end };
  }

  #buildEntries(pairs: Pair<ParsedNode | null, ParsedNode | null>[], offset: number): YamlEntry<Origin>[] {
    const entries = new Map<string, YamlEntry<Origin>>();
    const written = new Set<string>();
    for (const pair of pairs) {
      const key = this.build(pair.key, offset);
      const value = this.build(pair.value, key.end);
      if (key.kind !== 'scalar') {
        this.#report('error', 'a key must be text, not a list or a mapping', key);
      } else if (key.text === '<<' && key.style === 'plain') {
        this.#merge(value, entries);
      } else {
        if (written.has(key.text)) this.#reportRepeat(key);
        written.add(key.text);
        entries.set(key.text, { key, value });
      }
    }
    return [...entries.values()];
  }

  #merge(from: YamlNode<Origin>, entries: Map<string, YamlEntry<Origin>>): void {
    for (const node of from.kind === 'list' ? from.items : [from]) {
      if (node.kind !== 'mapping') this.#report('error', '<< takes a mapping or a list of mappings', node);
      for (const entry of node.kind === 'mapping' ? node.entries : []) {
        if (!entries.has(entry.key.text)) entries.set(entry.key.text, entry);
      }
    }
  }

  #followAlias(alias: Alias.Parsed): YamlNode<Origin> {
    const [start, end] = alias.range;
    const anchor = this.#anchors.get(alias.source);
    if (!anchor) {
      this.#report('error', `no anchor named &${alias.source} comes before this alias`, { start, end });
      return this.#nullAt(start);
    }
    if (this.#aliasedSize > MAX_ALIASED_NODES) return this.#nullAt(start);
    if (this.#depth + anchor.height > MAX_YAML_DEPTH) return this.#refuseDepthAt(start);
    this.#deepest = Math.max(this.#deepest, this.#depth + anchor.height);
    this.#size += anchor.size;
    this.#aliasedSize += anchor.size;
    if (this.#aliasedSize > MAX_ALIASED_NODES) this.#report('error', TOO_LARGE, { start, end });
    return anchor.node;
  }

  #nullAt(offset: number): YamlScalar<Origin> {
    return { kind: 'scalar', value: null, text: '', style: 'plain', source: this.#source, start: offset, end: offset };
  }

  #reportRepeat({ text, start, end }: YamlScalar<Origin>): void {
    const message = `"${text}" is given twice; the last one wins`;
    this.problems.push({ severity: 'warning', message, start, end, repeatedKey: text });
  }

  #report(severity: YamlProblem['severity'], message: string, { start, end }: TextRange): void {
    this.problems.push({ severity, message, start, end });
  }
}
