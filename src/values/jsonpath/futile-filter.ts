// A filter without a match has examined nothing if no data of this shape could have matched.
import { asComparedWith } from '../json/embedded.ts';
import { formatJson } from '../json/format.ts';
import { describeKind, isMapping, type Value } from '../value.ts';
import { childrenOf, holds, matchesOf } from './select.ts';
import { type Filter, isDefinite, type Operand, type Query, queriesIn, type Segment } from './syntax.ts';

/** For a segment that found nothing in its parents, to which `path` has led. */
export function whyFilterIsFutile(segment: Segment, parents: Value[], path: string, root: Value): string | undefined {
  const [selector, other] = segment.selectors;
  if (selector?.kind !== 'filter' || other) return undefined;
  const { filter } = selector;

  // The values of a mapping, like those at every depth, are of all kinds.
  const areLists = !segment.isDeep && parents.every(Array.isArray);
  if (areLists) return describeTypeClash(filter, parents.flatMap(childrenOf), root);

  if (segment.isDeep || !parents.some((parent) => isMeantFor(parent, filter, root))) return undefined;
  return `the filter holds for ${path} itself, but is only tried on the values inside it`;
}

/** Whether a filter names a key of the parent itself, and would have chosen it. */
function isMeantFor(parent: Value, filter: Filter, root: Value): boolean {
  // A mapping from ids to mappings is filtered like a list.
  if (!isMapping(parent) || childrenOf(parent).every(isMapping)) return false;
  const namesKey = (query: Query) =>
    !query.isAbsolute && query.segments.some(isDefinite) && matchesOf(query, parent, root).length > 0;
  return queriesIn(filter).some(namesKey) && holds(filter, parent, root);
}

function describeTypeClash(filter: Filter, items: Value[], root: Value): string | undefined {
  if (filter.kind === 'and') {
    return describeTypeClash(filter.left, items, root) ?? describeTypeClash(filter.right, items, root);
  }
  if (filter.kind !== 'compare' || filter.operator === '!=') return undefined;
  const { left, right } = filter;
  return describeSides(left, right, items, root) ?? describeSides(right, left, items, root);
}

/** Null goes with every type, so it says nothing about that of a field. */
function describeSides(field: Operand, constant: Operand, items: Value[], root: Value): string | undefined {
  if (field.kind !== 'query' || constant.kind !== 'literal' || constant.value === null) return undefined;
  const values = items.flatMap((item) => matchesOf(field, item, root)).filter((value) => value !== null);
  const kinds = new Set(values.map((value) => describeKind(asComparedWith(constant.value, value))));
  const wanted = describeKind(constant.value);
  if (kinds.size === 0 || kinds.has(wanted)) return undefined;
  return `the filter compares ${[...kinds].join(' or ')} with ${formatJson(constant.value)}, which is ${wanted}`;
}
