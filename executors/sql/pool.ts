import { within } from '../../src/net/deadline.ts';
import type { Connection, Database } from './database.ts';

/** Less than the 5 s for which PostgreSQL's DROP DATABASE waits for other sessions, so that a script's `dropdb` works. */
const IDLE_MS = 2000;
/** How long a server may take over a reset, a ping, a cancellation or a goodbye. */
const CHORE_MS = 3000;

interface Idle {
  readonly key: string;
  readonly connection: Connection;
  readonly expiry: NodeJS.Timeout;
}

/** The connections of a run, each of which serves one step at a time. */
export class Pool {
  readonly #idle = new Set<Idle>();
  readonly #ending = new Set<Promise<void>>();
  #isClosed = false;

  async take(key: string, database: Database, signal: AbortSignal): Promise<Connection> {
    const kept = await this.#takeIdle(key, signal);
    if (kept) return kept;
    signal.throwIfAborted();
    const connection = database.createConnection();
    try {
      await within({ signal, timeoutMs: database.connectTimeoutMs }, () => connection.open());
      return connection;
    } catch (error) {
      connection.destroy();
      throw error;
    }
  }

  /** The reset comes now, not at the next use, so that no lock of the step outlasts it. */
  async keep(key: string, connection: Connection): Promise<void> {
    const isClean = connection.reset !== undefined && (await succeeds(async () => connection.reset?.()));
    if (!isClean || this.#isClosed) return this.discard(connection);
    const idle = { key, connection, expiry: setTimeout(() => this.#expire(idle), IDLE_MS) };
    this.#idle.add(idle);
  }

  discard(connection: Connection): Promise<void> {
    return this.#end(connection, () => connection.close());
  }

  /** Ends a connection that is in the middle of a query. */
  abort(connection: Connection): Promise<void> {
    return this.#end(connection, async (signal) => connection.cancel?.(signal));
  }

  async discardIdle(): Promise<void> {
    await Promise.all([...this.#idle].map((idle) => this.#expire(idle)));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([this.discardIdle(), ...this.#ending]);
  }

  async #takeIdle(key: string, signal: AbortSignal): Promise<Connection | undefined> {
    const idle = [...this.#idle].find((one) => one.key === key);
    if (!idle) return undefined;
    this.#forget(idle);
    if (await succeeds(async () => idle.connection.resume?.(), signal)) return idle.connection;
    idle.connection.destroy();
    return undefined;
  }

  #expire(idle: Idle): Promise<void> {
    this.#forget(idle);
    return this.discard(idle.connection);
  }

  #forget(idle: Idle): void {
    clearTimeout(idle.expiry);
    this.#idle.delete(idle);
  }

  #end(connection: Connection, lastWords: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const ending = succeeds(lastWords).then(() => {
      connection.destroy();
      this.#ending.delete(ending);
    });
    this.#ending.add(ending);
    return ending;
  }
}

async function succeeds(chore: (signal: AbortSignal) => Promise<void>, signal?: AbortSignal): Promise<boolean> {
  try {
    await within({ signal, timeoutMs: CHORE_MS }, chore);
    return true;
  } catch {
    return false;
  }
}
