import { mappingOf, type Scalar, type Value } from '../value.ts';
import { resolveAsWritten } from './scalar.ts';

/** A parsed YAML document, with aliases and merge keys resolved and a position on every node. */
export type YamlNode<Origin> = YamlScalar<Origin> | YamlList<Origin> | YamlMapping<Origin>;

/** Offsets into a text. `end` is exclusive. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

interface Positioned<Origin> extends TextRange {
  readonly source: Origin;
  /** The node defines an anchor, so it may be there only to be referred to. */
  readonly isAnchored?: boolean;
  /** A default that this node is to be merged over, once the templates in the two have values. */
  readonly over?: YamlNode<Origin>;
}

export interface YamlScalar<Origin> extends Positioned<Origin> {
  readonly kind: 'scalar';
  readonly value: Scalar;
  /** The scalar before it was given a type: `01000` where the value is 512. */
  readonly text: string;
  /** `data` marks a value that came from a variable, which is never read as a template. */
  readonly style: 'plain' | 'single-quoted' | 'double-quoted' | 'block' | 'data';
}

interface YamlList<Origin> extends Positioned<Origin> {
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

export interface YamlProblem extends TextRange {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** Set when the problem is a key that its mapping already has. */
  readonly repeatedKey?: string;
}

/** The plain data of a node, templates left as written. */
export function dataOf<Origin>(node: YamlNode<Origin>): Value {
  return collect(node, ({ value }) => value);
}

/**
 * Like `dataOf`, with dates and numbers spelt as they were written, for data that is sent to a service or compared with
 * its answer.
 */
export function writtenDataOf<Origin>(node: YamlNode<Origin>): Value {
  return collect(node, ({ value, text, style }) => {
    if (style !== 'plain' || value === null) return value;
    return typeof value === 'string' ? text : resolveAsWritten(text);
  });
}

function collect<Origin>(node: YamlNode<Origin>, read: (scalar: YamlScalar<Origin>) => Value): Value {
  if (node.kind === 'scalar') return read(node);
  if (node.kind === 'list') return node.items.map((item) => collect(item, read));
  return mappingOf(node.entries.map(({ key, value }) => [key.text, collect(value, read)]));
}
