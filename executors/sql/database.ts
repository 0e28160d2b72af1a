import type { Place } from '../../src/contract/executor.ts';
import type { Answer } from '../shared/database/answer.ts';
import type { FailureDetails } from '../shared/database/errors.ts';
import type { Parameter } from '../shared/database/parameters.ts';

export type Dialect = 'postgres' | 'mysql' | 'sqlite' | 'oracle';

/** The database that a DSN names. */
export interface Database {
  readonly dialect: Dialect;
  /** How messages name the database, without its password. */
  readonly label: string;
  /** 0 is no limit. */
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs?: number;
  /** The IANA zone of the times in columns that store no zone. */
  readonly timeZone?: string;
  /** The schema that the address puts first on the search path. */
  readonly schema?: string;
  /** The table that golang-migrate's `x-migrations-table` names. */
  readonly migrationsTable?: string;
  /** Whether the database is known to have no table, as a SQLite file that does not exist yet. */
  readonly isEmpty?: boolean;
  createConnection(): Connection;
}

/** What a step knows of its database. */
export interface Address {
  readonly dsn: string;
  /** Whether MySQL is to take several statements in one text, unless the DSN says otherwise. */
  readonly runsScripts?: boolean;
}

export interface Query {
  readonly sql: string;
  readonly parameters?: readonly Parameter[];
  /** The lines that a `COPY … FROM stdin` reads. */
  readonly copyData?: string;
  /** Where a failure is shown. */
  readonly place?: Place | ((details: FailureDetails) => Place);
  /** What the query is for, if the user did not write it: `empty the table users`. */
  readonly purpose?: string;
}

export interface Connection {
  /** The number under which the server lists the session, once it is open. */
  readonly sessionId?: number;
  open(): Promise<void>;
  /** Without parameters, the text may hold several statements. */
  query(sql: string, parameters: readonly Parameter[], copyData?: string): Promise<Answer>;
  /** Undoes all that a step left in the session. A connection that lacks this serves one step only. */
  reset?(): Promise<void>;
  /** Makes a connection that was reset ready for another step, and fails if it has gone stale. */
  resume?(): Promise<void>;
  /** Stops the running query on the server, which would otherwise go on without its client. */
  cancel?(signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
  /** Lets go of the socket or the process at once, in whatever state it is. */
  destroy(): void;
}
