import { connect, type Socket } from 'node:net';
import mysql, { type ConnectionOptions, type QueryError } from 'mysql2';
import { codeOf } from '../../../src/support/errors.ts';
import type { Answer } from '../../shared/database/answer.ts';
import { DatabaseError } from '../../shared/database/errors.ts';
import { checkParameterCount, type Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { statementsIn } from '../statements.ts';
import { tokensOf } from '../tokens.ts';
import { castBinary, castText, toBindable } from './cells.ts';
import { guardEncoding } from './charset.ts';
import { type Reply, toAnswer } from './rows.ts';
import type { Settings } from './settings.ts';

const SYNTAX_ERROR = 1064;
const STATUS_IN_TRANSACTION = 1;

export class MysqlConnection implements Connection {
  readonly #settings: Settings;
  #link: { readonly socket: Socket; readonly client: mysql.Connection };

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#link = this.#connect(settings.options);
  }

  get sessionId(): number {
    return this.#link.client.threadId;
  }

  async open(): Promise<void> {
    try {
      await this.#request((client, done) => client.connect(done));
    } catch (error) {
      if (codeOf(error) !== 'HANDSHAKE_NO_SSL_SUPPORT' || !this.#settings.isTlsOptional) throw error;
      this.destroy();
      this.#link = this.#connect({ ...this.#settings.options, ssl: undefined });
      return this.open();
    }
    await this.#setUp();
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Answer> {
    if (parameters.length > 0) {
      const placeholders = [...tokensOf(sql, 'mysql')].filter(({ text }) => text.startsWith('?'));
      checkParameterCount(placeholders.length, parameters.length);
    }
    const { client } = this.#link;
    guardEncoding(client, [sql, ...parameters.filter((parameter) => typeof parameter === 'string')]);
    const values = parameters.map((parameter) => toBindable(parameter, this.#settings));
    const reply = await new Promise<Reply>((resolve, reject) => {
      let command: object | undefined;
      const done = (error: QueryError | null, result: unknown, fields?: unknown[]) =>
        error ? reject(this.#toDatabaseError(error, sql, command)) : resolve({ result, fields });
      command =
        parameters.length === 0
          ? client.query({ sql, typeCast: castText }, done)
          : client.execute({ sql, typeCast: castBinary }, values, done);
    });
    // mysql2 keeps the status that came with the last result without rows, though not in its types.
    const status = 'serverStatus' in client ? Number(client.serverStatus) : 0;
    return { ...toAnswer(sql, reply, this.#settings), leavesTransactionOpen: (status & STATUS_IN_TRANSACTION) !== 0 };
  }

  /** Logs in again, since COM_RESET_CONNECTION would leave a USE in force. */
  async reset(): Promise<void> {
    const { database, options } = this.#settings;
    await this.#request((client, done) => client.changeUser({ database, charset: options.charset }, done));
    await this.#setUp();
  }

  /** Checks the connection with USE, which also fails if the database was dropped in the meantime. */
  async resume(): Promise<void> {
    const { database } = this.#settings;
    await this.query(database ? `USE ${mysql.escapeId(database, true)}` : 'DO 0', []);
  }

  async cancel(signal: AbortSignal): Promise<void> {
    // A server that came back after a crash may have given this connection's id to another client.
    if (this.#link.socket.readyState !== 'open') return;
    const killer = new MysqlConnection(this.#settings);
    signal.addEventListener('abort', () => killer.destroy());
    try {
      await killer.open();
      await killer.query(`KILL CONNECTION ${this.sessionId}`, []);
      await killer.close();
    } finally {
      killer.destroy();
    }
  }

  close(): Promise<void> {
    return this.#request((client, done) => client.end(done));
  }

  destroy(): void {
    this.#link.client.destroy();
    this.#link.socket.destroy();
  }

  /** The socket is made here because mysql2 only ever half-closes its own, which a silent server keeps open. */
  #connect(options: ConnectionOptions) {
    const { socketPath, host, port } = this.#settings;
    const socket = socketPath ? connect(socketPath) : connect({ host, port, noDelay: true, keepAlive: true });
    // mysql2 does not tell TLS of a host that is an IP address, and Node would then expect a certificate for localhost.
    Object.assign(socket, { _host: host });
    const client = mysql.createConnection({ ...options, stream: socket });
    // The event can be ignored, since a lost connection also fails the command that is running, or the next one.
    client.on('error', () => {});
    return { socket, client };
  }

  async #setUp(): Promise<void> {
    if (this.#settings.setup) await this.query(this.#settings.setup, []);
  }

  #request(start: (client: mysql.Connection, done: (error?: QueryError | null) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      start(this.#link.client, (error) => (error ? reject(this.#toDatabaseError(error)) : resolve()));
    });
  }

  #toDatabaseError(error: QueryError, sql = '', command: object = {}): Error {
    const { message, errno, sqlState } = error;
    // A system error has an errno too, but a negative one.
    if (errno === undefined || errno <= 0) return error;
    const mayNeedMultiStatements = errno === SYNTAX_ERROR && !this.#settings.options.multipleStatements;
    const isSeveral = mayNeedMultiStatements && statementsIn(sql, 'mysql').length > 1;
    const hint = isSeveral ? '; several statements in one text need multiStatements=true in the dsn' : '';
    const codes = sqlState ? `error ${errno}, SQLSTATE ${sqlState}` : `error ${errno}`;
    // mysql2 has no public count of the results that came before an error.
    const statementsDone = '_resultIndex' in command ? Number(command._resultIndex) : 0;
    return new DatabaseError(`${message} (${codes})${hint}`, { code: String(errno), statementsDone });
  }
}
