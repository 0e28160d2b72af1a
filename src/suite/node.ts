import type { SourceFile, Span } from '../diagnostics/source.ts';
import { describeKind, entriesOf, isMapping, type Value } from '../values/value.ts';
import type { YamlEntry, YamlMapping, YamlNode, YamlScalar } from '../values/yaml/tree.ts';

export type Node = YamlNode<SourceFile>;
export type ScalarNode = YamlScalar<SourceFile>;
export type MappingNode = YamlMapping<SourceFile>;
export type Entry = YamlEntry<SourceFile>;

export function isNull(node: Node): boolean {
  return node.kind === 'scalar' && node.value === null;
}

/** Null, or the empty text that a template gives for an empty variable. */
export function isBlank(node: Node): boolean {
  return isNull(node) || (node.kind === 'scalar' && node.value === '');
}

export function isEmptyNode(node: Node): boolean {
  return node.kind === 'list' ? node.items.length === 0 : isBlank(node);
}

/** A scalar as it was written, templates and all. */
export function textOf(node: Node | undefined): string {
  return node?.kind === 'scalar' ? node.text : '';
}

/** Presents a value as if it had been written at `span`, marked as data so that no template in it is expanded. */
export function nodeFromValue(value: Value, span: Span): Node {
  const { source, start, end } = span;
  if (Array.isArray(value)) {
    return { kind: 'list', items: value.map((item) => nodeFromValue(item, span)), source, start, end };
  }
  if (isMapping(value)) {
    const entries = entriesOf(value).map(([key, item]) => ({
      key: nodeFromValue(key, span) as ScalarNode,
      value: nodeFromValue(item, span),
    }));
    return { kind: 'mapping', entries, source, start, end };
  }
  return { kind: 'scalar', value, text: String(value ?? ''), style: 'data', source, start, end };
}

/** What a node holds, for a message: `a list`, `the text "ten"`. */
export function describeNode(node: Node): string {
  if (node.kind !== 'scalar') return `a ${node.kind}`;
  if (typeof node.value === 'string') return `the text ${JSON.stringify(node.value)}`;
  return node.value === null ? 'nothing' : `${describeKind(node.value)} (${node.text})`;
}
