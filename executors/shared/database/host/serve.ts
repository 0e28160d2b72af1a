import { NO_ROWS, type Refusal, type Reply, type Request, type Table } from './messages.ts';

/** What a host does for each kind of request. */
export interface Driver<Location, Connection, Argument> {
  open(location: Location): Connection | Promise<Connection>;
  query(connection: Connection, sql: string, parameters: readonly Argument[]): AnyTable | Promise<AnyTable>;
  close(connection: Connection): Promise<void>;
  toRefusal(error: unknown): Refusal;
}

type AnyTable = Table<unknown, unknown>;

/** Makes this process answer the runner's requests, with one connection at a time, and end when the runner does. */
export function serve<Location, Connection, Argument>(driver: Driver<Location, Connection, Argument>): void {
  let connection: Connection | undefined;

  async function carryOut(request: Request<Location, Argument>): Promise<AnyTable> {
    switch (request.kind) {
      case 'open':
        connection = await driver.open(request.location);
        return NO_ROWS;
      case 'query':
        if (!connection) throw new Error('the database is not open');
        return driver.query(connection, request.sql, request.parameters);
      case 'close':
        if (connection) await driver.close(connection);
        connection = undefined;
        return NO_ROWS;
    }
  }

  process.on('message', async (request: Request<Location, Argument>) => {
    const reply: Reply<AnyTable> = await carryOut(request).then((table) => ({ table }), driver.toRefusal);
    process.send?.(reply);
  });
  // A call into a driver would keep the process from ending in the usual way.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
}
