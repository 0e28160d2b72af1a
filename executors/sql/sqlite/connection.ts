import type { StepContext } from '../../../src/contract/executor.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { rowOf } from '../../shared/database/cells.ts';
import { HostProcess, type HostProgram } from '../../shared/database/host/process.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { Connection } from '../database.ts';
import { readCell, toBindable } from './cells.ts';
import type { Location, Request, Table } from './messages.ts';

/** `host.ts`, once it is built. */
const HOST: HostProgram = {
  file: 'sqlite-host.js',
  nodeFlags: ['--expose-gc'],
  explainCrash: (stderr) =>
    stderr.includes('Utf8Error') ? 'a text value is not UTF-8; select it with CAST(… AS BLOB)' : undefined,
};

/** Only the process is kept between steps. The file is opened anew, since a step in between may replace it. */
export class SqliteConnection implements Connection {
  readonly #location: Location;
  readonly #host: HostProcess<Request, Table>;

  constructor(location: Location, context: StepContext) {
    this.#location = location;
    this.#host = new HostProcess(HOST, context);
  }

  async open(): Promise<void> {
    await this.#host.ask({ kind: 'open', location: this.#location });
  }

  async query(sql: string, parameters: readonly Parameter[]): Promise<Mapping[]> {
    const { columns, rows } = await this.#host.ask({ kind: 'query', sql, parameters: parameters.map(toBindable) });
    return rows.map((row) => rowOf(columns, row, readCell));
  }

  reset(): Promise<void> {
    return this.close();
  }

  resume(): Promise<void> {
    return this.open();
  }

  async close(): Promise<void> {
    await this.#host.ask({ kind: 'close' });
  }

  destroy(): void {
    this.#host.kill();
  }
}
