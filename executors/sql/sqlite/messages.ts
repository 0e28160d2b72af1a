import type { Answer } from '../../shared/database/answer.ts';
import type * as Host from '../../shared/database/host/messages.ts';

export type Cell = string | number | bigint | Buffer;

export interface Location {
  /** An absolute path, `:memory:` or a `file:` URI. */
  readonly filename: string;
  readonly pragmas: readonly string[];
}

export interface Column {
  readonly name: string;
  /** The type that the table declares. An expression has none. */
  readonly type: string | null;
}

export type Table = Host.Table<Column, Cell> & Pick<Answer, 'leavesTransactionOpen' | 'remarks'>;
