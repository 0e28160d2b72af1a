import pg from 'pg';
import type { Answer, Rows } from '../../shared/database/answer.ts';
import { toRows } from '../../shared/database/cells.ts';
import { DatabaseError } from '../../shared/database/errors.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { arrayReader, readCell } from './cells.ts';
import { copyIn } from './copy.ts';
import { Dialer } from './dialer.ts';
import type { Link } from './link.ts';
import { bindParameters } from './parameters.ts';
import type { Settings } from './settings.ts';
import { ArrayTypes } from './types.ts';

type Result = pg.QueryArrayResult<(string | null)[]>;

/** The SQLSTATE with which the server refuses too few or too many args. */
const PROTOCOL_VIOLATION = '08P01';

const WRITES = new Set(['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'COPY']);

export class PostgresConnection implements Connection {
  readonly #dialer: Dialer;
  readonly #arrayTypes = new ArrayTypes();
  #opened: Link | undefined;

  constructor(settings: Settings) {
    this.#dialer = new Dialer(settings);
  }

  get sessionId(): number | undefined {
    return this.#opened?.key?.processID;
  }

  get #link(): Link {
    if (!this.#opened) throw new Error('the connection is not open');
    return this.#opened;
  }

  async open(): Promise<void> {
    this.#opened = await this.#dialer.dial().catch((error: unknown) => {
      throw this.#toDatabaseError(error);
    });
  }

  async query(sql: string, parameters: readonly Parameter[], copyData?: string): Promise<Answer> {
    const { client } = this.#link;
    this.#link.statementsDone = 0;
    this.#link.hasCopiedOut = false;
    try {
      const answer =
        copyData === undefined
          ? await this.#run(sql, parameters)
          : { rows: [], affected: await copyIn(client, sql, copyData) };
      return { ...answer, leavesTransactionOpen: client.getTransactionStatus() === 'T' };
    } catch (error) {
      throw this.#toDatabaseError(error, sql);
    }
  }

  async reset(): Promise<void> {
    const { client } = this.#link;
    // DISCARD refuses to run in a transaction, and is the only statement that may be in its message.
    await client.query('DISCARD ALL').catch(async () => {
      await client.query('ROLLBACK');
      await client.query('DISCARD ALL');
    });
  }

  async resume(): Promise<void> {
    await this.#link.client.query(';');
  }

  cancel(signal: AbortSignal): Promise<void> {
    return this.#link.cancel(signal);
  }

  close(): Promise<void> {
    return this.#link.client.end();
  }

  destroy(): void {
    this.#dialer.destroy();
  }

  async #run(text: string, parameters: readonly Parameter[]): Promise<Answer> {
    const { client } = this.#link;
    const values = await bindParameters(client, text, parameters, this.#arrayTypes);
    const results: Result[] = [await client.query({ text, values, rowMode: 'array' })].flat();
    // pg drops what is copied, so the step would see no rows where there are some.
    if (this.#link.hasCopiedOut)
      throw new DatabaseError('COPY TO STDOUT gives no rows; use SELECT', { isMistake: true });
    const table = results.find(isTable);
    const counts = results.map(({ command, rowCount }) => (WRITES.has(command) ? (rowCount ?? 0) : 0));
    return { ...(table ? await this.#readRows(table) : { rows: [] }), affected: counts.reduce((a, b) => a + b, 0) };
  }

  async #readRows({ fields, rows }: Result): Promise<Rows> {
    const { client, timeZone } = this.#link;
    const mayBeArrays = fields.filter((_, index) => rows.some((row) => row[index]?.endsWith('}')));
    await this.#arrayTypes.learn(
      client,
      mayBeArrays.map(({ dataTypeID }) => dataTypeID),
    );
    const findReader = ({ dataTypeID }: pg.FieldDef) => {
      const arrayType = this.#arrayTypes.get(dataTypeID);
      return arrayType && arrayReader(arrayType, timeZone);
    };
    return toRows(
      { columns: fields, rows },
      (text, { dataTypeID }) => readCell(text, dataTypeID, timeZone),
      findReader,
    );
  }

  #toDatabaseError(error: unknown, sql = ''): unknown {
    if (!(error instanceof pg.DatabaseError)) return error;
    const { message, code, detail, hint, position, routine, where } = error;
    // The server counts characters from 1, and JavaScript counts UTF-16 units.
    const offset = position ? [...sql].slice(0, Number(position) - 1).join('').length : undefined;
    const [lineOfCopy] = /^COPY .*?, line \d+/.exec(where ?? '') ?? [];
    const text = [`${message} (SQLSTATE ${code})`, detail, hint, lineOfCopy].filter(Boolean).join('; ');
    const isMistake = code === PROTOCOL_VIOLATION && routine === 'exec_bind_message';
    return new DatabaseError(text, { code, offset, statementsDone: this.#opened?.statementsDone, isMistake });
  }
}

/** `SELECT FROM users` has rows, and no columns. */
function isTable({ fields, rows }: Result): boolean {
  return fields.length > 0 || rows.length > 0;
}
