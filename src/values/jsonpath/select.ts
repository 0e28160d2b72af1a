import { getKey, isCollection, isMapping, keysOf, type Value } from '../value.ts';
import { compare } from './compare.ts';
import {
  type Call,
  type Filter,
  type IndexSelector,
  isDefinite,
  type NameSelector,
  type Operand,
  type Query,
  type Segment,
  type Selector,
  type Slice,
} from './syntax.ts';

/** The matches of some segments, from each of the nodes. `root` is what `$` stands for in a filter. */
export function selectAll(segments: readonly Segment[], nodes: Value[], root: Value): Value[] {
  return segments.reduce((matches, segment) => select(segment, parentsFor(segment, matches), root), nodes);
}

/** The values in which a segment looks: the nodes, and after `..` also the lists and mappings inside them. */
export function parentsFor({ isDeep }: Segment, nodes: Value[]): Value[] {
  if (!isDeep) return nodes;
  const parents: Value[] = [];
  const visit = (node: Value) => {
    if (!isCollection(node)) return;
    parents.push(node);
    childrenOf(node).forEach(visit);
  };
  nodes.forEach(visit);
  return parents;
}

export function select({ selectors, isDeep }: Segment, parents: Value[], root: Value): Value[] {
  const matches: Value[] = [];
  for (const parent of parents) {
    for (const selector of selectors) {
      for (const match of selectIn(parent, selector, isDeep, root)) matches.push(match);
    }
  }
  return matches;
}

export function childrenOf(parent: Value): Value[] {
  if (isMapping(parent)) return keysOf(parent).map((key) => parent[key] as Value);
  return Array.isArray(parent) ? parent : [];
}

function selectIn(parent: Value, selector: Selector, isDeep: boolean, root: Value): Value[] {
  switch (selector.kind) {
    case 'wildcard':
      return childrenOf(parent);
    case 'slice':
      return Array.isArray(parent) ? slice(parent, selector) : [];
    case 'filter':
      return childrenOf(parent).filter((item) => holds(selector.filter, item, root));
    default: {
      // `$..length` looks for keys, and must not count every list on its way.
      const child = selector.isLoose && !isDeep ? looseChild(parent, selector) : strictChild(parent, selector);
      return child === undefined ? [] : [child];
    }
  }
}

function strictChild(parent: Value, selector: NameSelector | IndexSelector): Value | undefined {
  if (selector.kind === 'name') return isMapping(parent) ? getKey(parent, selector.name) : undefined;
  return Array.isArray(parent) ? parent.at(selector.index) : undefined;
}

function looseChild(parent: Value, selector: NameSelector | IndexSelector): Value | undefined {
  const name = selector.kind === 'name' ? selector.name : String(selector.index);
  if (isMapping(parent)) return getKey(parent, name);
  if (name === 'length' && (Array.isArray(parent) || typeof parent === 'string')) return parent.length;
  return Array.isArray(parent) && isInteger(name) ? parent.at(Number(name)) : undefined;
}

export function isInteger(name: string): boolean {
  return /^-?\d+$/.test(name);
}

function slice(list: Value[], { from, to, step }: Slice): Value[] {
  const isOnStep = (_: Value, index: number) => index % step === 0;
  if (step === 0) return [];
  if (step > 0) return list.slice(from, to).filter(isOnStep);
  // Seen from the other end, the item at `index` is at `-1 - index`.
  const mirror = (index: number | undefined) => (index === undefined ? undefined : -1 - index);
  return [...list].reverse().slice(mirror(from), mirror(to)).filter(isOnStep);
}

export function holds(filter: Filter, item: Value, root: Value): boolean {
  switch (filter.kind) {
    case 'and':
      return holds(filter.left, item, root) && holds(filter.right, item, root);
    case 'or':
      return holds(filter.left, item, root) || holds(filter.right, item, root);
    case 'not':
      return !holds(filter.filter, item, root);
    case 'test':
      return passes(filter.operand, item, root);
    case 'compare':
      return compare(filter.operator, evaluate(filter.left, item, root), evaluate(filter.right, item, root));
  }
}

/** `[?@.key]` leaves out null and false, where RFC 9535 asks only whether the key is there. */
function passes(operand: Query | Call, item: Value, root: Value): boolean {
  if (operand.kind === 'query' && !operand.segments.every(isDefinite)) return matchesOf(operand, item, root).length > 0;
  const value = evaluate(operand, item, root);
  return value !== undefined && value !== null && value !== false;
}

function evaluate(operand: Operand, item: Value, root: Value): Value | undefined {
  if (operand.kind === 'literal') return operand.value;
  if (operand.kind === 'query') return matchesOf(operand, item, root)[0];
  const [first, second] = operand.operands.map((argument, index) =>
    operand.function.parameters[index] === 'matches' && argument.kind === 'query'
      ? matchesOf(argument, item, root)
      : evaluate(argument, item, root),
  );
  return operand.function.run(first, second);
}

export function matchesOf({ segments, isAbsolute }: Query, item: Value, root: Value): Value[] {
  return selectAll(segments, [isAbsolute ? root : item], root);
}
