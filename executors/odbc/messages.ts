import type * as Host from '../shared/database/host/messages.ts';

export type Argument = null | boolean | string | number | bigint | Buffer;
export type Cell = boolean | string | number | bigint | ArrayBuffer;

export interface Column {
  readonly name: string;
  /** ODBC's number for the column's type. */
  readonly dataType: number;
  /** The size that the driver declares. A value may be longer. */
  readonly columnSize: number;
}

export type Table = Host.Table<Column, Cell>;

/** The code of a refusal, in place of an SQLSTATE, when the package cannot be loaded. */
export const PACKAGE_UNUSABLE = 'unusable';
