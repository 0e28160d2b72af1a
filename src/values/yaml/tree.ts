import { mappingOf, type Scalar, type Value } from '../value.ts';

/** A parsed YAML document, with aliases and merge keys resolved and a position on every node. */
export type YamlNode<Origin> = YamlScalar<Origin> | YamlList<Origin> | YamlMapping<Origin>;

interface Positioned<Origin> {
  readonly source: Origin;
  readonly start: number;
  readonly end: number;
  /** The node defines an anchor, so it may be there only to be referred to. */
  readonly isAnchored?: boolean;
}

export interface YamlScalar<Origin> extends Positioned<Origin> {
  readonly kind: 'scalar';
  readonly value: Scalar;
  /** The scalar before it was given a type: `01000` where the value is 512. */
  readonly text: string;
  /** `data` marks a value that came from a variable, which is never read as a template. */
  readonly style: 'plain' | 'single-quoted' | 'double-quoted' | 'block' | 'data';
}

export interface YamlList<Origin> extends Positioned<Origin> {
  readonly kind: 'list';
  readonly items: readonly YamlNode<Origin>[];
}

export interface YamlMapping<Origin> extends Positioned<Origin> {
  readonly kind: 'mapping';
  readonly entries: readonly YamlEntry<Origin>[];
}

export interface YamlEntry<Origin> {
  readonly key: YamlScalar<Origin>;
  readonly value: YamlNode<Origin>;
}

export interface YamlProblem {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly start: number;
  readonly end: number;
}

/** The plain data of a node, templates left as written. */
export function dataOf<Origin>(node: YamlNode<Origin>): Value {
  if (node.kind === 'scalar') return node.value;
  if (node.kind === 'list') return node.items.map(dataOf);
  return mappingOf(node.entries.map(({ key, value }) => [key.text, dataOf(value)]));
}
