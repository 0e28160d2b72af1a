import type { Place, StepContext } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type Connection, type Database, DatabaseError, type FailureDetails } from './database.ts';
import { connectFailure, queryFailure } from './failure.ts';
import type { Parameter } from './parameters.ts';
import { Pool } from './pool.ts';

const POOL = { scope: 'run', open: () => new Pool(), close: (pool: Pool) => pool.close() } as const;

/** Statements that only a new connection would see the whole effect of, or that a kept one would be in the way of. */
const OUTLASTS_RESET = [
  /\b(?:create|alter|drop|rename)\s+(?:database|role|user|system)\b/i,
  /\b(?:grant|revoke)\s|\bset\s+(?:global|persist|password|role|default\s+role)\b|@@global\./i,
  // PostgreSQL never forgets that a custom setting exists.
  /\bset_config\b|\bset\s+(?:(?:local|session)\s+)?"?\w+\./i,
];

export interface Query {
  readonly sql: string;
  readonly parameters?: readonly Parameter[];
  /** Where a failure is shown. */
  readonly place?: Place | ((details: FailureDetails) => Place);
  /** What the query is for, if the user did not write it: `empty the table users`. */
  readonly purpose?: string;
}

/** One step's use of a connection. */
export class Session {
  readonly database: Database;
  readonly #connection: Connection;
  readonly #pool: Pool;
  readonly #signal: AbortSignal;
  #state: 'reusable' | 'spent' | 'aborted' = 'reusable';

  constructor(database: Database, connection: Connection, pool: Pool, signal: AbortSignal) {
    this.database = database;
    this.#connection = connection;
    this.#pool = pool;
    this.#signal = signal;
  }

  async run(query: Query): Promise<Mapping[]> {
    const { sql, parameters = [] } = query;
    if (OUTLASTS_RESET.some((pattern) => pattern.test(sql))) {
      this.#state = 'spent';
      await this.#pool.discardIdle();
    }
    try {
      const limits = { signal: this.#signal, timeoutMs: this.database.queryTimeoutMs };
      return await within(limits, () => this.#connection.query(sql, parameters));
    } catch (error) {
      if (!(error instanceof DatabaseError)) this.#state = 'aborted';
      throw queryFailure(error, query, this.database);
    }
  }

  /** An open transaction is rolled back, by the reset or by the end of the connection. */
  end(key: string): Promise<void> {
    if (this.#state === 'aborted') return this.#pool.abort(this.#connection);
    return this.#state === 'spent' ? this.#pool.discard(this.#connection) : this.#pool.keep(key, this.#connection);
  }
}

export async function withSession<Result>(
  { database, dsn }: { database: Database; dsn: string },
  context: StepContext,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const pool = await context.resource('sql:pool', POOL);
  const key = `${database.dialect} ${dsn}`;
  const connection = await pool.take(key, database, context.signal).catch((error: unknown) => {
    throw connectFailure(error, database);
  });
  const session = new Session(database, connection, pool, context.signal);
  try {
    return await work(session);
  } finally {
    await session.end(key);
  }
}
