import { messageOf } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { compareDecimals, parseDecimal } from '../decimal.ts';
import { isJsonEqual } from '../equal.ts';
import type { Lookup } from '../lookup.ts';
import { getKey, isCollection, isMapping, isNumber, type Value } from '../value.ts';
import { type Filter, type Operand, parseJsonPath, type Segment, type Selector } from './syntax.ts';

const jsonPathPlus = lazyPackage<typeof import('jsonpath-plus')>('jsonpath-plus');

/** A definite path gives its value or `undefined`; any other gives the list of its matches. */
export type JsonPath = (root: Value) => Lookup;

export function isJsonPath(path: string): boolean {
  return path.startsWith('$');
}

/** Throws a `SyntaxError` for a malformed path. */
export function compileJsonPath(path: string): JsonPath {
  try {
    const segments = parseJsonPath(path);
    const isMatchList = !segments.every(isDefinite);
    return (root) => {
      const value = query(segments, root, root);
      const isFound = isMatchList ? Array.isArray(value) && value.length > 0 : value !== undefined;
      return { value, isMatchList, ending: isFound ? 'value' : 'last-missing' };
    };
  } catch (error) {
    throw new SyntaxError(`invalid JSONPath: ${messageOf(error)}`);
  }
}

function query(segments: readonly Segment[], start: Value, root: Value): Value | undefined {
  let matches = [start];
  for (const { isDeep, selectors } of segments) {
    const parents = isDeep ? matches.flatMap((match) => expand('$..', match)) : matches;
    matches = parents.flatMap((parent) => selectors.flatMap((selector) => select(selector, parent, isDeep, root)));
  }
  return segments.every(isDefinite) ? matches[0] : matches;
}

function isDefinite({ isDeep, selectors }: Segment): boolean {
  const kind = selectors[0]?.kind;
  return !isDeep && selectors.length === 1 && (kind === 'name' || kind === 'index');
}

function select(selector: Selector, parent: Value, isDeep: boolean, root: Value): Value[] {
  if (selector.kind === 'range') return expand(`$[${selector.range}]`, parent);
  if (selector.kind === 'filter') return expand('$[*]', parent).filter((item) => holds(selector.filter, item, root));
  // `$..length` looks for keys, and must not count every list on its way.
  if (isDeep && selector.kind === 'name' && !isMapping(parent)) return [];
  const child = childOf(parent, selector.kind === 'name' ? selector.name : String(selector.index));
  return child === undefined ? [] : [child];
}

function childOf(parent: Value, name: string): Value | undefined {
  if (isMapping(parent)) return getKey(parent, name);
  if (name === 'length' && (Array.isArray(parent) || typeof parent === 'string')) return parent.length;
  return Array.isArray(parent) && /^-?\d+$/.test(name) ? parent.at(Number(name)) : undefined;
}

function expand(path: string, json: Value): Value[] {
  return isCollection(json) ? jsonPathPlus().JSONPath<Value[]>({ path, json, eval: false }) : [];
}

function holds(filter: Filter, item: Value, root: Value): boolean {
  const read = (operand: Operand) =>
    operand.kind === 'literal' ? operand.value : query(operand.segments, operand.isAbsolute ? root : item, root);
  switch (filter.kind) {
    case 'and':
      return holds(filter.left, item, root) && holds(filter.right, item, root);
    case 'or':
      return holds(filter.left, item, root) || holds(filter.right, item, root);
    case 'not':
      return !holds(filter.filter, item, root);
    case 'test':
      return isPresent(read(filter.operand), filter.operand);
    case 'compare':
      return compare(filter.operator, read(filter.left), read(filter.right));
  }
}

function isPresent(value: Value | undefined, operand: Operand): boolean {
  const isMatchList = operand.kind === 'query' && !operand.segments.every(isDefinite);
  if (isMatchList) return Array.isArray(value) && value.length > 0;
  return value !== undefined && value !== null && value !== false;
}

function compare(operator: string, left: Value | undefined, right: Value | undefined): boolean {
  if (operator === '==') return isJsonEqual(left, right);
  if (operator === '!=') return !isJsonEqual(left, right);
  const order = orderOf(left, right);
  if (order === undefined) return false;
  if (order === 0) return operator.endsWith('=');
  return operator.startsWith(order < 0 ? '<' : '>');
}

function orderOf(left: Value | undefined, right: Value | undefined): number | undefined {
  if (typeof left === 'string' && typeof right === 'string')
    return Buffer.compare(Buffer.from(left), Buffer.from(right));
  if (!isNumber(left) || !isNumber(right)) return undefined;
  const [a, b] = [parseDecimal(String(left)), parseDecimal(String(right))];
  return a && b ? compareDecimals(a, b) : undefined;
}
