import type { StepContext } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import type { Mapping } from '../../src/values/value.ts';
import { DatabaseError } from '../shared/database/errors.ts';
import { type Lifecycle, openPool, type Pool, succeedsInTime } from '../shared/pool.ts';
import type { Connection, Database, Query } from './database.ts';
import { connectFailure, queryFailure } from './failure.ts';

const LIFECYCLE: Lifecycle<Connection> = {
  // Less than the 5 s for which PostgreSQL's DROP DATABASE waits for other sessions, so that a script's `dropdb` works.
  idleMs: 2000,
  resume: (connection, signal) => succeedsInTime(async () => connection.resume?.(), signal),
  close: (connection) => connection.close(),
  destroy: (connection) => connection.destroy(),
};

/** After these statements no connection is kept: an old one would miss their effect, or would block them. */
const FORBIDS_REUSE = [
  /\b(?:create|alter|drop|rename)\s+(?:database|role|user|system)\b/i,
  /\b(?:grant|revoke)\s|\bset\s+(?:global|persist|password|role|default\s+role)\b|@@global\./i,
  // PostgreSQL never forgets that a custom setting exists.
  /\bset_config\b|\bset\s+(?:(?:local|session)\s+)?"?\w+\./i,
];

/** One step's use of a connection. */
export class DatabaseSession {
  readonly database: Database;
  readonly #connection: Connection;
  readonly #pool: Pool<Connection>;
  readonly #signal: AbortSignal;
  #state: 'reusable' | 'unfit for reuse' | 'aborted' = 'reusable';

  constructor(database: Database, connection: Connection, pool: Pool<Connection>, signal: AbortSignal) {
    this.database = database;
    this.#connection = connection;
    this.#pool = pool;
    this.#signal = signal;
  }

  async run(query: Query): Promise<Mapping[]> {
    const { sql, parameters = [] } = query;
    if (FORBIDS_REUSE.some((pattern) => pattern.test(sql))) {
      this.#state = 'unfit for reuse';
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

  /** Gives the connection back. An open transaction is rolled back, by the reset or by the end of the connection. */
  async end(key: string): Promise<void> {
    const connection = this.#connection;
    if (this.#state === 'aborted') return this.#pool.discard(connection, async (signal) => connection.cancel?.(signal));
    // The reset comes now, not at the next use, so that no lock of the step outlasts it.
    const canReset = this.#state === 'reusable' && connection.reset !== undefined;
    if (canReset && (await succeedsInTime(async () => connection.reset?.()))) this.#pool.keep(key, connection);
    else await this.#pool.discard(connection);
  }
}

/** Lends `work` a connection from the run's pool, or a new one. */
export async function withSession<Result>(
  { database, dsn }: { database: Database; dsn: string },
  context: StepContext,
  work: (session: DatabaseSession) => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  const pool = await openPool('sql', LIFECYCLE, context);
  const key = `${database.dialect} ${dsn}`;
  const connection = await pool
    .take(key, signal, () => connect(database, signal))
    .catch((error: unknown) => {
      throw connectFailure(error, database);
    });
  const session = new DatabaseSession(database, connection, pool, signal);
  try {
    return await work(session);
  } finally {
    await session.end(key);
  }
}

async function connect(database: Database, signal: AbortSignal): Promise<Connection> {
  const connection = database.createConnection();
  try {
    await within({ signal, timeoutMs: database.connectTimeoutMs }, () => connection.open());
    return connection;
  } catch (error) {
    connection.destroy();
    throw error;
  }
}
