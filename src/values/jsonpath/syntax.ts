import type { Value } from '../value.ts';
import type { PathFunction } from './functions.ts';

export interface NameSelector {
  readonly kind: 'name';
  readonly name: string;
  /** Also stands for an item of a list (`.0`) and for a size (`.length`), which RFC 9535 does not have. */
  readonly isLoose: boolean;
  /** Where the name stands in the path, with its quotes. */
  readonly start: number;
  readonly end: number;
}

export interface IndexSelector {
  readonly kind: 'index';
  readonly index: number;
  /** Also stands for a key with these digits, which RFC 9535 does not have. */
  readonly isLoose: boolean;
}

export interface Slice {
  readonly kind: 'slice';
  readonly from: number | undefined;
  readonly to: number | undefined;
  readonly step: number;
}

export type Selector =
  | NameSelector
  | IndexSelector
  | Slice
  | { readonly kind: 'wildcard' }
  | { readonly kind: 'filter'; readonly filter: Filter };

export interface Segment {
  /** Written with `..`: the selectors apply at every depth. */
  readonly isDeep: boolean;
  readonly selectors: readonly Selector[];
  /** How much of the path comes before it. */
  readonly start: number;
}

export interface Query {
  readonly kind: 'query';
  readonly isAbsolute: boolean;
  readonly segments: readonly Segment[];
}

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly function: PathFunction;
  readonly operands: readonly Operand[];
}

export type Operand = Query | Call | { readonly kind: 'literal'; readonly value: Value };

export type Filter =
  | { readonly kind: 'and' | 'or'; readonly left: Filter; readonly right: Filter }
  | { readonly kind: 'not'; readonly filter: Filter }
  | { readonly kind: 'test'; readonly operand: Query | Call }
  | { readonly kind: 'compare'; readonly operator: string; readonly left: Operand; readonly right: Operand };

export interface Path {
  readonly text: string;
  readonly segments: readonly Segment[];
  /** The `^` and `~` at its end, if any. */
  readonly marks: string;
}

export function isKeyOrIndex(selector: Selector): selector is NameSelector | IndexSelector {
  return selector.kind === 'name' || selector.kind === 'index';
}

/** Whether a segment leads to one value at most. */
export function isDefinite({ isDeep, selectors }: Segment): boolean {
  return !isDeep && selectors.length === 1 && selectors.every(isKeyOrIndex);
}

export function queriesIn(part: Filter | Operand): Query[] {
  switch (part.kind) {
    case 'query':
      return [part];
    case 'literal':
      return [];
    case 'call':
      return part.operands.flatMap(queriesIn);
    case 'not':
      return queriesIn(part.filter);
    case 'test':
      return queriesIn(part.operand);
    default:
      return [...queriesIn(part.left), ...queriesIn(part.right)];
  }
}
