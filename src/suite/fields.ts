import { type Diagnostic, type DiagnosticSink, mistake, warning } from '../diagnostics/diagnostic.ts';
import { didYouMean } from '../support/suggest.ts';
import { describeNode, type Entry, isNull, type MappingNode, type Node } from './node.ts';

const ignoredEntries = new WeakSet<Entry>();

/** Whether compiling has passed over a key, so that nothing in its value is ever evaluated. */
export function isIgnored(entry: Entry): boolean {
  return ignoredEntries.has(entry);
}

/** The keys of a mapping, read in any letter case. It remembers which were asked for, to report the others. */
export class Fields {
  readonly node: MappingNode;
  readonly #byLowerCase = new Map<string, Entry>();
  readonly #known: (string | readonly string[])[] = [];
  readonly #taken: Entry[] = [];

  constructor(node: MappingNode) {
    this.node = node;
    for (const entry of node.entries) this.#byLowerCase.set(entry.key.text.toLowerCase(), entry);
  }

  /** The value of a key, unless it is missing or null. */
  take(name: string): Node | undefined {
    this.#known.push(name);
    const entry = this.entry(name);
    if (!entry) return undefined;
    this.#taken.push(entry);
    return isNull(entry.value) ? undefined : entry.value;
  }

  /** The keys that are written, in lower case. */
  lowerCaseKeys(): Iterable<string> {
    return this.#byLowerCase.keys();
  }

  /** Names the keys that advice may suggest although nobody has asked for them. */
  declare(names: readonly string[]): void {
    this.#known.push(names);
  }

  /** The value of the first of these keys that has one. */
  takeAny(names: readonly string[]): Node | undefined {
    const name = names.find((candidate) => this.entry(candidate));
    return name === undefined ? undefined : this.take(name);
  }

  entry(name: string): Entry | undefined {
    const entry = this.#byLowerCase.get(name.toLowerCase());
    if (!entry || entry.key.text === name) return entry;
    return this.node.entries.find(({ key }) => key.text === name) ?? entry;
  }

  /** The entries nobody asked for, apart from those that only hold an anchor or are marked as extensions. */
  unknown(): Entry[] {
    return this.node.entries.filter(
      (entry) => !this.#taken.includes(entry) && !entry.value.isAnchored && !entry.key.text.startsWith('x-'),
    );
  }

  adviseOn({ key }: Entry): string | undefined {
    return didYouMean(key.text, this.#known.flat());
  }

  refuseUnknown(place: string, report: DiagnosticSink): void {
    for (const entry of this.unknown()) {
      report(mistake(`unknown key "${entry.key.text}" in ${place}`, entry.key, { help: this.adviseOn(entry) }));
    }
  }

  /** `place` completes "unknown key … in". `advice` has hints for keys that belong elsewhere. */
  warnOfUnknown(place: string, report: DiagnosticSink, advice?: ReadonlyMap<string, string>): void {
    if (this.node.entries.every((entry) => this.#taken.includes(entry))) return;
    for (const entry of this.node.entries) if (!this.#taken.includes(entry)) ignoredEntries.add(entry);
    for (const entry of this.unknown()) {
      const help = advice?.get(entry.key.text) ?? this.adviseOn(entry);
      report(warning(`unknown key "${entry.key.text}" in ${place}; it is ignored`, entry.key, { help }));
    }
  }
}

export function wrongType(label: string, expected: string, node: Node, help?: string): Diagnostic {
  return mistake(`${label} must be ${expected}, not ${describeNode(node)}`, node, { help });
}

/** Null reads as a mapping without keys. */
export function expectMapping(node: Node | undefined, label: string, report: DiagnosticSink): MappingNode | undefined {
  if (node === undefined || node.kind === 'mapping') return node;
  if (isNull(node)) return { ...node, kind: 'mapping', entries: [] };
  report(wrongType(label, 'a mapping', node));
  return undefined;
}

export function expectItems(node: Node | undefined, label: string, report: DiagnosticSink): readonly Node[] {
  if (node?.kind === 'list') return node.items;
  if (node !== undefined && !isNull(node)) report(wrongType(label, 'a list', node));
  return [];
}

/** A list of texts, each with its position. `expected` says what an item is. */
export function expectTexts(node: Node | undefined, label: string, expected: string, report: DiagnosticSink) {
  return expectItems(node, label, report).flatMap((item) => {
    if (item.kind === 'scalar') return [{ text: item.text, span: item }];
    report(wrongType(`an item of ${label}`, expected, item));
    return [];
  });
}

export function expectFlag(node: Node | undefined, label: string, report: DiagnosticSink): boolean {
  if (node === undefined) return false;
  if (node.kind === 'scalar' && typeof node.value === 'boolean') return node.value;
  report(wrongType(label, 'true or false', node));
  return false;
}

/** One tag needs no list around it. */
export function readTags(
  node: Node | undefined,
  inherited: readonly string[],
  report: DiagnosticSink,
): readonly string[] {
  if (node === undefined) return inherited;
  const own =
    node.kind === 'scalar'
      ? node.text.split(',').map((tag) => tag.trim())
      : expectTexts(node, 'tags', 'text', report).map(({ text }) => text);
  return [...new Set([...inherited, ...own])];
}
