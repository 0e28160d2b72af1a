import pg from 'pg';
import { messageOf } from '../../../src/support/errors.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { rowOf } from '../../shared/database/cells.ts';
import { DatabaseError } from '../../shared/database/errors.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { type BackendKey, cancelQuery } from './cancel.ts';
import { readCell, toBindable } from './cells.ts';
import type { Settings } from './settings.ts';

type Result = pg.QueryArrayResult<(string | null)[]>;

/** The SQLSTATE with which the server refuses too few or too many args. */
const PROTOCOL_VIOLATION = '08P01';

/** Keeps every cell as the server's text, since pg's own parsers round numbers and read times in the machine's zone. */
const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

export class PostgresConnection implements Connection {
  readonly #settings: Settings;
  #client: pg.Client;
  #key: BackendKey | undefined;
  #timeZone = '';
  #statementsDone = 0;
  #hasCopiedOut = false;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#client = this.#createClient(settings.tls?.options() ?? false);
  }

  async open(): Promise<void> {
    try {
      await this.#client.connect();
    } catch (error) {
      if (!messageOf(error).includes('does not support SSL')) throw this.#toDatabaseError(error);
      if (!this.#settings.tls?.isOptional) throw new Error('the server has no TLS; add sslmode=disable to the dsn');
      this.destroy();
      this.#client = this.#createClient(false);
      await this.open();
    }
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Mapping[]> {
    this.#statementsDone = 0;
    this.#hasCopiedOut = false;
    try {
      const query = { text: sql, values: parameters.map(toBindable), rowMode: 'array' } as const;
      const results: Result | Result[] = await this.#client.query(query);
      // pg drops what is copied, so the step would see no rows where there are some.
      if (this.#hasCopiedOut) throw new DatabaseError('COPY TO STDOUT gives no rows; use SELECT', { isMistake: true });
      const { fields = [], rows = [] } = [results].flat().find(isTable) ?? {};
      return rows.map((row) => rowOf(fields, row, (text, field) => readCell(text, field.dataTypeID, this.#timeZone)));
    } catch (error) {
      throw this.#toDatabaseError(error, sql);
    }
  }

  async reset(): Promise<void> {
    // DISCARD refuses to run in a transaction, and is the only statement that may be in its message.
    await this.#client.query('DISCARD ALL').catch(async () => {
      await this.#client.query('ROLLBACK');
      await this.#client.query('DISCARD ALL');
    });
  }

  async resume(): Promise<void> {
    await this.#client.query(';');
  }

  async cancel(signal: AbortSignal): Promise<void> {
    if (this.#key) await cancelQuery(this.#key, this.#settings, signal);
  }

  close(): Promise<void> {
    return this.#client.end();
  }

  destroy(): void {
    this.#client.connection.stream.destroy();
  }

  #createClient(ssl: pg.ClientConfig['ssl']): pg.Client {
    const { host, port, user, password, startup } = this.#settings;
    const providePassword = () =>
      password || Promise.reject(new Error('the server wants a password, and there is none'));
    const client = new pg.Client({ host, port, user, password: providePassword, ssl, types: AS_TEXT, keepAlive: true });
    // pg sends only the few settings it knows, and connection poolers refuse others that are packed into `options`.
    Object.assign(client, { getStartupConf: () => startup });
    // The event can be ignored, since a lost connection also fails the query that is running, or the next one.
    client.on('error', () => {});
    client.connection.on('backendKeyData', (key: BackendKey) => {
      this.#key = key;
    });
    client.connection.on('parameterStatus', (status: { parameterName: string; parameterValue: string }) => {
      if (status.parameterName === 'TimeZone') this.#timeZone = status.parameterValue;
    });
    client.connection.on('commandComplete', () => this.#statementsDone++);
    client.connection.on('copyOutResponse', () => {
      this.#hasCopiedOut = true;
    });
    return client;
  }

  #toDatabaseError(error: unknown, sql = ''): unknown {
    if (!(error instanceof pg.DatabaseError)) return error;
    const { message, code, detail, hint, position, routine } = error;
    // The server counts characters from 1, and JavaScript counts UTF-16 units.
    const offset = position ? [...sql].slice(0, Number(position) - 1).join('').length : undefined;
    const text = [`${message} (SQLSTATE ${code})`, detail, hint].filter(Boolean).join('; ');
    const isMistake = code === PROTOCOL_VIOLATION && routine === 'exec_bind_message';
    return new DatabaseError(text, { code, offset, statementsDone: this.#statementsDone, isMistake });
  }
}

/** `SELECT FROM users` has rows, and no columns. */
function isTable({ fields, rows }: Result): boolean {
  return fields.length > 0 || rows.length > 0;
}
