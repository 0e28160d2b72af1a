// What the runner and the process in host.ts say to each other.

export type Argument = null | boolean | string | number | bigint | Buffer;
export type Cell = null | boolean | string | number | bigint | ArrayBuffer;

export type Request =
  | { readonly kind: 'open'; readonly dsn: string }
  | { readonly kind: 'query'; readonly sql: string; readonly args: readonly Argument[] }
  | { readonly kind: 'close' };

export interface Table {
  readonly columns: readonly { readonly name: string }[];
  readonly rows: readonly (readonly Cell[])[];
}

/** `code` is an SQLSTATE, or `UNUSABLE` when the package cannot be loaded. */
export type Reply = { readonly table: Table } | { readonly message: string; readonly code: string };

export const UNUSABLE = 'unusable';
