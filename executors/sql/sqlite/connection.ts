import type { StepContext } from '../../../src/contract/executor.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { rowOf } from '../../shared/database/cells.ts';
import { HostProcess, type HostProgram } from '../../shared/database/host/process.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { readCell, toBindable } from './cells.ts';
import type { Cell, Location, Table } from './messages.ts';

/** The program in `host.ts`, as the build names it. */
const HOST: HostProgram = {
  file: 'sqlite-host.js',
  nodeFlags: ['--expose-gc'],
  explainCrash: (stderr) =>
    stderr.includes('Utf8Error') ? 'a text value is not UTF-8; select it with CAST(… AS BLOB)' : undefined,
};

/** Only the process is kept between steps. The file is opened anew, since a step in between may replace it. */
export class SqliteConnection implements Connection {
  readonly #location: Location;
  readonly #host: HostProcess<Location, Cell | null, Table>;

  constructor(location: Location, context: StepContext) {
    this.#location = location;
    this.#host = new HostProcess(HOST, context);
  }

  open(): Promise<void> {
    return this.#host.open(this.#location);
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Mapping[]> {
    const { columns, rows } = await this.#host.query(sql, parameters.map(toBindable));
    return rows.map((row) => rowOf(columns, row, readCell));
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
