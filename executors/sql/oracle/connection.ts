import { codeOf, messageOf } from '../../../src/support/errors.ts';
import { ExactNumber } from '../../../src/values/number.ts';
import type { Answer } from '../../shared/database/answer.ts';
import { toRows } from '../../shared/database/cells.ts';
import { DatabaseError } from '../../shared/database/errors.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { readCell } from './cells.ts';
import type { Client, Column, Login, Oracledb } from './oracledb.ts';

/** Oracle has no way to reset a session, so each step gets a connection of its own. */
export class OracleConnection implements Connection {
  readonly #oracledb: Oracledb;
  readonly #client: Promise<Client>;

  constructor(oracledb: Oracledb, login: Login) {
    this.#oracledb = oracledb;
    this.#client = oracledb.getConnection(login);
  }

  async open(): Promise<void> {
    await this.#client.catch(throwAsDatabaseError);
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Answer> {
    const binds = parameters.map((value) => (value instanceof ExactNumber ? String(value) : value));
    const options = { autoCommit: true, fetchTypeHandler: (column: Column) => this.#fetchTypeOf(column) };
    const client = await this.#client;
    const {
      metaData = [],
      rows = [],
      rowsAffected = 0,
    } = await client.execute(sql, binds, options).catch(throwAsDatabaseError);
    return { ...toRows({ columns: metaData, rows }, readCell), affected: rowsAffected };
  }

  async cancel(): Promise<void> {
    await (await this.#client).break();
  }

  async close(): Promise<void> {
    await (await this.#client).close();
  }

  /** oracledb does not hand out its socket, so closing is all that can be done. */
  destroy(): void {
    this.close().catch(() => {});
  }

  /** Asks for text or bytes where oracledb would give a number as a double, or a large object as a stream. */
  #fetchTypeOf({ dbTypeName = '' }: Column) {
    if (['NUMBER', 'CLOB', 'NCLOB'].includes(dbTypeName)) return { type: this.#oracledb.STRING };
    return dbTypeName === 'BLOB' ? { type: this.#oracledb.BUFFER } : undefined;
  }
}

/** Oracle's message already starts with the code. It ends with a link, which is dropped. */
function throwAsDatabaseError(error: unknown): never {
  const lines = messageOf(error).split('\n');
  throw new DatabaseError(lines.filter((line) => !line.startsWith('Help:')).join('; '), { code: codeOf(error) });
}
