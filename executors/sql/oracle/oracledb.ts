// The part of the oracledb package that is used here. It is an optional peer, and ships no types.

export interface Column {
  readonly name: string;
  readonly dbTypeName?: string;
}

export interface Login {
  readonly user: string;
  readonly password: string;
  readonly connectString: string;
  /** In seconds. */
  readonly connectTimeout?: number;
  readonly walletLocation?: string;
  readonly sslServerDNMatch: boolean;
  readonly privilege?: number;
}

interface ExecuteOptions {
  readonly autoCommit: boolean;
  fetchTypeHandler(column: Column): { type: unknown } | undefined;
}

export interface Client {
  execute(
    sql: string,
    binds: unknown[],
    options: ExecuteOptions,
  ): Promise<{ rowsAffected?: number; metaData?: Column[]; rows?: unknown[][] }>;
  break(): Promise<void>;
  close(): Promise<void>;
}

export interface Oracledb {
  readonly STRING: unknown;
  readonly BUFFER: unknown;
  readonly SYSDBA: number;
  readonly SYSOPER: number;
  getConnection(login: Login): Promise<Client>;
}
