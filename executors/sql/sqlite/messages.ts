import type { FailureDetails } from '../database.ts';

export type Cell = string | number | bigint | Buffer;

export interface Location {
  /** An absolute path, `:memory:` or a `file:` URI. */
  readonly filename: string;
  readonly pragmas: readonly string[];
}

export interface Table {
  readonly columns: readonly { readonly name: string; readonly type: string | null }[];
  readonly rows: readonly (Cell | null)[][];
}

export const NO_ROWS: Table = { columns: [], rows: [] };

export type Request =
  | { readonly kind: 'open'; readonly location: Location }
  | { readonly kind: 'query'; readonly sql: string; readonly parameters: readonly (Cell | null)[] }
  | { readonly kind: 'close' };

export type Reply = { readonly table: Table } | { readonly message: string; readonly details: FailureDetails };
