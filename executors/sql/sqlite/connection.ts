import type { StepContext } from '../../../src/contract/executor.ts';
import type { Answer } from '../../shared/database/answer.ts';
import { toRows } from '../../shared/database/cells.ts';
import { HostProcess, type HostProgram } from '../../shared/database/host/process.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { readCell, toBindable } from './cells.ts';
import type { Cell, Location, Table } from './messages.ts';
import { StoredTimes } from './stored-times.ts';

/** The program in `host.ts`, as the build names it. */
const HOST: HostProgram = {
  file: 'sqlite-host.js',
  driver: 'libsql',
  explainCrash: (stderr) =>
    stderr.includes('Utf8Error') ? 'a text value is not UTF-8; select it with CAST(… AS BLOB)' : undefined,
};

/** Only the process is kept between steps. The file is opened anew, since a step in between may replace it. */
export class SqliteConnection implements Connection {
  readonly #location: Location;
  readonly #host: HostProcess<Location, Cell | null, Table>;
  readonly #times: Promise<StoredTimes>;

  constructor(location: Location, context: StepContext) {
    this.#location = location;
    this.#host = new HostProcess(HOST, context);
    const definition = { scope: 'run', open: () => new StoredTimes(), close: () => {} } as const;
    this.#times = context.resource(`sqlite:times ${location.filename}`, definition);
  }

  async open(): Promise<void> {
    await Promise.all([this.#times, this.#host.open(this.#location)]);
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Answer> {
    const times = await this.#times;
    const table = await this.#host.query(
      sql,
      parameters.map((parameter) => toBindable(times.restore(parameter))),
    );
    const { affected = 0, leavesTransactionOpen, remarks } = table;
    const rows = toRows(table, (cell, column) => readCell(cell, column, times));
    return { ...rows, affected, leavesTransactionOpen, remarks };
  }

  reset(): Promise<void> {
    return this.close();
  }

  resume(): Promise<void> {
    return this.open();
  }

  close(): Promise<void> {
    return this.#host.close();
  }

  destroy(): void {
    this.#host.kill();
  }
}
