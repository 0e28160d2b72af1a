import type { StepContext } from '../../src/contract/executor.ts';
import { HostProcess, type HostProgram } from '../shared/database/host/process.ts';
import { type Lifecycle, openPool } from '../shared/pool.ts';
import type { Argument, Table } from './messages.ts';

/** A host that opens a connection string. */
export type DriverProcess = HostProcess<string, Argument, Table>;

/** The program in `host.ts`, as the build names it. */
const HOST: HostProgram = { file: 'odbc-host.js', driver: 'odbc' };

const LIFECYCLE: Lifecycle<DriverProcess> = {
  resume: (driver) => driver.isAlive,
  destroy: (driver) => driver.kill(),
};

/** Lends `work` a process. It serves later steps too, whatever their database, unless the work failed. */
export async function withDriver<Result>(context: StepContext, work: (driver: DriverProcess) => Promise<Result>) {
  const pool = await openPool('odbc', LIFECYCLE, context);
  const driver = await pool.take(HOST.file, context.signal, () => new HostProcess(HOST, context));
  try {
    const result = await work(driver);
    pool.keep(HOST.file, driver);
    return result;
  } catch (error) {
    driver.kill();
    throw error;
  }
}
