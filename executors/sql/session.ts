import type { StepContext } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { Answer } from '../shared/database/answer.ts';
import { DatabaseError } from '../shared/database/errors.ts';
import { type Lifecycle, openPool, type Pool, succeedsInTime } from '../shared/pool.ts';
import type { Address, Connection, Database, Query } from './database.ts';
import { connectFailure, placeOf, queryFailure } from './failure.ts';
import { findUncommittedWrite } from './writes.ts';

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
  readonly #context: StepContext;
  #state: 'reusable' | 'unfit for reuse' | 'aborted' = 'reusable';
  #unanswered: Query | undefined;
  /** The queries since the last one that left no transaction open. */
  #uncommitted: Query[] = [];

  constructor(database: Database, connection: Connection, pool: Pool<Connection>, context: StepContext) {
    this.database = database;
    this.#connection = connection;
    this.#pool = pool;
    this.#context = context;
  }

  get id(): number | undefined {
    return this.#connection.sessionId;
  }

  /** The query that is running, or that has just failed. */
  get unanswered(): Query | undefined {
    return this.#unanswered;
  }

  async run(query: Query): Promise<Mapping[]> {
    return (await this.ask(query)).rows;
  }

  async ask(query: Query): Promise<Answer> {
    if (FORBIDS_REUSE.some((pattern) => pattern.test(query.sql))) {
      this.#state = 'unfit for reuse';
      await this.#pool.discardIdle();
    }
    const answer = await this.#send(query);
    if (answer.leavesTransactionOpen) this.#uncommitted.push(query);
    else this.#uncommitted = [];
    for (const { kind, message } of answer.remarks ?? []) this.#context[kind](message, placeOf(query));
    return answer;
  }

  /** A step that asserts something may well try a write out. One that does not has run for nothing. */
  warnOfLostWrite(): void {
    const write = findUncommittedWrite(this.#uncommitted, this.database.dialect);
    if (!write || this.#context.assertedPaths().length > 0) return;
    this.#context.warn('this write is rolled back, since the step ends before a COMMIT', placeOf(write));
  }

  async #send(query: Query): Promise<Answer> {
    const { sql, parameters = [], copyData } = query;
    this.#unanswered = query;
    try {
      const limits = { signal: this.#context.signal, timeoutMs: this.database.queryTimeoutMs };
      const answer = await within(limits, () => this.#connection.query(sql, parameters, copyData));
      this.#unanswered = undefined;
      return answer;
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
  database: Database,
  { dsn, runsScripts = false }: Address,
  context: StepContext,
  work: (session: DatabaseSession) => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  const pool = await openPool('sql', LIFECYCLE, context);
  const key = `${database.dialect} ${runsScripts && database.dialect === 'mysql'} ${dsn}`;
  const connection = await pool
    .take(key, signal, () => connect(database, signal))
    .catch((error: unknown) => {
      throw connectFailure(error, database);
    });
  const session = new DatabaseSession(database, connection, pool, context);
  try {
    const result = await work(session);
    session.warnOfLostWrite();
    return result;
  } finally {
    await session.end(key);
  }
}

export async function connect(database: Database, signal: AbortSignal): Promise<Connection> {
  const connection = database.createConnection();
  try {
    await within({ signal, timeoutMs: database.connectTimeoutMs }, () => connection.open());
    return connection;
  } catch (error) {
    connection.destroy();
    throw error;
  }
}
