import { nearestName } from '../../support/suggest.ts';
import { isMapping, keysOf, type Value } from '../value.ts';
import { isPlainName } from './parse.ts';
import { quote } from './quoted.ts';
import { childrenOf, matchesOf, parentsFor, select } from './select.ts';
import { type NameSelector, type Query, queriesIn, type Segment } from './syntax.ts';

/** A name in a path, and the key that was probably meant. */
export interface Slip {
  readonly written: NameSelector;
  readonly meant: string;
}

/** A slip among the names of a segment that found nothing in its parents. */
export function slipInNames({ selectors }: Segment, parents: Value[]): Slip | undefined {
  const names = selectors.filter((selector) => selector.kind === 'name');
  if (names.length === 0) return undefined;
  const keys = [...new Set(parents.filter(isMapping).flatMap(keysOf))];
  for (const written of names) {
    // `line1` beside `line2`, or one id beside another, is a key of its own.
    const stem = withoutDigits(written.name);
    const candidates = keys.filter((key) => withoutDigits(key) !== stem);
    const meant = nearestName(written.name, candidates);
    if (meant !== undefined) return { written, meant };
  }
  return undefined;
}

function withoutDigits(name: string): string {
  return name.replace(/\d/g, '');
}

/** A slip in a path of the segment's filters that leads nowhere in any item. */
export function slipInFilters({ selectors }: Segment, parents: Value[], root: Value): Slip | undefined {
  for (const selector of selectors) {
    if (selector.kind !== 'filter') continue;
    const queries = queriesIn(selector.filter);
    for (const query of queries) {
      const slip = slipInQuery(query, query.isAbsolute ? [[root]] : parents, root);
      // A filter that names both spellings means both.
      if (slip && !queries.some((other) => hasName(other, slip.meant))) return slip;
    }
  }
  return undefined;
}

function slipInQuery(query: Query, itemParents: Value[], root: Value): Slip | undefined {
  const leadsSomewhere = (item: Value) => matchesOf(query, item, root).length > 0;
  if (itemParents.some((parent) => childrenOf(parent).some(leadsSomewhere))) return undefined;

  let nodes = itemParents.flatMap(childrenOf);
  for (const segment of query.segments) {
    const parents = parentsFor(segment, nodes);
    nodes = select(segment, parents, root);
    if (nodes.length === 0) return slipInFilters(segment, parents, root) ?? slipInNames(segment, parents);
  }
  return undefined;
}

function hasName({ segments }: Query, name: string): boolean {
  return segments.some(({ selectors }) => selectors.some((one) => one.kind === 'name' && one.name === name));
}

/** The whole path, with the key that was meant. */
export function correctPath(text: string, { written, meant }: Slip): string {
  const [before, after] = [text.slice(0, written.start), text.slice(written.end)];
  if (!before.endsWith('.')) return before + quote(meant) + after;
  if (isPlainName(meant)) return before + meant + after;
  return `${before.endsWith('..') ? before : before.slice(0, -1)}[${quote(meant)}]${after}`;
}
