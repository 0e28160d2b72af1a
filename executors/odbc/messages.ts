import type * as Host from '../shared/database/host/messages.ts';

export type Argument = null | boolean | string | number | bigint | Buffer;
export type Cell = boolean | string | number | bigint | ArrayBuffer;

export interface Column {
  readonly name: string;
  /** ODBC's number for its type. */
  readonly dataType: number;
  /** As the driver declares it, which a value need not keep to. */
  readonly columnSize: number;
}

/** The location is a connection string. */
export type Request = Host.Request<string, Argument>;
export type Table = Host.Table<Column, Cell>;

/** The code of a refusal, in place of an SQLSTATE, when the package cannot be loaded. */
export const UNUSABLE = 'unusable';
