import type { Mapping } from '../../src/values/value.ts';
import type { Parameter } from './parameters.ts';

export type Dialect = 'postgres' | 'mysql' | 'sqlite' | 'oracle';

export const DEFAULT_CONNECT_TIMEOUT_MS = 10_000;

/** What a DSN names. */
export interface Database {
  readonly dialect: Dialect;
  /** How messages name it. It holds no password. */
  readonly label: string;
  /** 0 waits without end. */
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs?: number;
  /** The IANA zone in which the columns that have none keep their times. */
  readonly timeZone?: string;
  createConnection(): Connection;
}

export interface Connection {
  open(): Promise<void>;
  /** Without parameters, the text may hold several statements. */
  query(sql: string, parameters: readonly Parameter[]): Promise<Mapping[]>;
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

export interface FailureDetails {
  readonly code?: string;
  /** Where in the SQL text the server saw the fault. */
  readonly offset?: number;
  /** How many statements of the text had run before the fault. */
  readonly statementsDone?: number;
  /** The step cannot work as it is written, so this is not the refusal that `expect_error` asks for. */
  readonly isMistake?: boolean;
}

/** A refusal by the database, as opposed to a fault on the way to it. */
export class DatabaseError extends Error {
  readonly details: FailureDetails;

  constructor(message: string, details: FailureDetails = {}) {
    super(message);
    this.details = details;
  }
}
