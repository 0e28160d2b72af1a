import { Scanner } from '../../support/scanner.ts';
import { parseJson } from '../json/parse.ts';
import type { Value } from '../value.ts';

// jsonpath-plus reads a malformed path as one that matches nothing, and its filters are JavaScript.
// Either would let a check pass by accident, so paths are parsed here.

export type Selector =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  | { readonly kind: 'range'; readonly range: string }
  | { readonly kind: 'filter'; readonly filter: Filter };

export interface Segment {
  /** Written with `..`: the selectors apply at every depth. */
  readonly isDeep: boolean;
  readonly selectors: readonly Selector[];
}

export type Operand =
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'query'; readonly isAbsolute: boolean; readonly segments: readonly Segment[] };

export type Filter =
  | { readonly kind: 'and' | 'or'; readonly left: Filter; readonly right: Filter }
  | { readonly kind: 'not'; readonly filter: Filter }
  | { readonly kind: 'test'; readonly operand: Operand }
  | { readonly kind: 'compare'; readonly operator: string; readonly left: Operand; readonly right: Operand };

const NAME = /[\p{L}\p{N}_$@-]+/uy;
const QUOTED = /\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/y;
const LITERAL = /\s*(-?\d[\d.eE+-]*|true|false|null)/y;
const WILDCARD: Selector = { kind: 'range', range: '*' };

/** Parses a path that starts with `$`. Throws a `SyntaxError` that says what was expected. */
export function parseJsonPath(path: string): Segment[] {
  const scanner = new Scanner(path);
  scanner.expect(/\$/y, '$');
  const segments = readSegments(scanner);
  scanner.expect(/$/y, '. or [');
  return segments;
}

function readSegments(scanner: Scanner): Segment[] {
  const segments: Segment[] = [];
  for (;;) {
    const dots = scanner.take(/\.\.?/y)?.[0];
    const isDeep = dots === '..';
    if (scanner.take(/\[/y)) segments.push({ isDeep, selectors: readBrackets(scanner) });
    else if (dots) segments.push({ isDeep, selectors: [readName(scanner)] });
    else return segments;
  }
}

function readName(scanner: Scanner): Selector {
  return scanner.take(/\*/y) ? WILDCARD : { kind: 'name', name: scanner.expect(NAME, 'a key')[0] };
}

function readBrackets(scanner: Scanner): Selector[] {
  const selectors: Selector[] = [];
  do {
    selectors.push(readSelector(scanner));
  } while (scanner.take(/\s*,/y));
  scanner.expect(/\s*\]/y, ']');
  return selectors;
}

function readSelector(scanner: Scanner): Selector {
  scanner.take(/\s*/y);
  if (scanner.take(/\?/y)) return { kind: 'filter', filter: readOr(scanner) };
  const quoted = readQuoted(scanner);
  if (quoted !== undefined) return { kind: 'name', name: quoted };
  const slice = scanner.take(/(?:-?\d+)?:(?:-?\d+)?(?::[1-9]\d*)?/y);
  if (slice) return { kind: 'range', range: slice[0] };
  const index = scanner.take(/-?\d+(?=\s*[,\]])/y);
  return index ? { kind: 'index', index: Number(index[0]) } : readName(scanner);
}

function readQuoted(scanner: Scanner): string | undefined {
  const match = scanner.take(QUOTED);
  return (match?.[1] ?? match?.[2])?.replace(/\\(['"\\])/g, '$1');
}

function readOr(scanner: Scanner): Filter {
  const left = readAnd(scanner);
  return scanner.take(/\s*\|\|/y) ? { kind: 'or', left, right: readOr(scanner) } : left;
}

function readAnd(scanner: Scanner): Filter {
  const left = readCondition(scanner);
  return scanner.take(/\s*&&/y) ? { kind: 'and', left, right: readAnd(scanner) } : left;
}

function readCondition(scanner: Scanner): Filter {
  if (scanner.take(/\s*!/y)) return { kind: 'not', filter: readCondition(scanner) };
  if (scanner.take(/\s*\(/y)) {
    const filter = readOr(scanner);
    scanner.expect(/\s*\)/y, 'a comparison or )');
    return filter;
  }
  const left = readOperand(scanner);
  const operator = scanner.take(/\s*([=!]==?|[<>]=?)/y)?.[1]?.slice(0, 2);
  if (operator) return { kind: 'compare', operator, left, right: readOperand(scanner) };
  return left.kind === 'query' ? { kind: 'test', operand: left } : scanner.fail('a comparison');
}

function readOperand(scanner: Scanner): Operand {
  const root = scanner.take(/\s*([@$])/y);
  if (root) return { kind: 'query', isAbsolute: root[1] === '$', segments: readSegments(scanner) };
  const value = readQuoted(scanner) ?? parseJson(scanner.take(LITERAL)?.[1] ?? '');
  return value === undefined
    ? scanner.fail('@, a number, quoted text, true, false or null')
    : { kind: 'literal', value };
}
