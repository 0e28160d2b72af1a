import type * as Host from '../../shared/database/host/messages.ts';

export type Cell = string | number | bigint | Buffer;

export interface Location {
  /** An absolute path, `:memory:` or a `file:` URI. */
  readonly filename: string;
  readonly pragmas: readonly string[];
}

export interface Column {
  readonly name: string;
  /** As the table declares it. An expression has none. */
  readonly type: string | null;
}

export type Request = Host.Request<Location, Cell | null>;
export type Table = Host.Table<Column, Cell>;
