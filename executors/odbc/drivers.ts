import type { StepContext } from '../../src/contract/executor.ts';
import { HostProcess, type HostProgram } from '../sql/host/process.ts';
import type { Request, Table } from './messages.ts';

export type DriverProcess = HostProcess<Request, Table>;

/** `host.ts`, once it is built. */
const HOST: HostProgram = { file: 'odbc-host.js' };

const IDLE = {
  scope: 'run',
  open: (): DriverProcess[] => [],
  close(idle: DriverProcess[]) {
    for (const driver of idle) driver.kill();
  },
} as const;

/** A process serves later steps too, unless its work failed. */
export async function withDriver<Result>(context: StepContext, work: (driver: DriverProcess) => Promise<Result>) {
  const idle = await context.resource('odbc:processes', IDLE);
  const kept = idle.pop();
  const driver: DriverProcess = kept?.isAlive ? kept : new HostProcess(HOST, context);
  try {
    const result = await work(driver);
    idle.push(driver);
    return result;
  } catch (error) {
    driver.kill();
    throw error;
  }
}
