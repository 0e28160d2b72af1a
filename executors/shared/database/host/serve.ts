import { NO_ROWS, type Refusal, type Reply, type Request, type Table } from './messages.ts';

/** What a host does for each request. It holds one connection at a time. */
export interface Driver<Location, Argument> {
  open(location: Location): void | Promise<void>;
  query(sql: string, parameters: readonly Argument[]): AnyTable | Promise<AnyTable>;
  close(): void | Promise<void>;
  explain(error: unknown): Refusal;
}

type AnyTable = Table<unknown, unknown>;

/** Makes this process answer the runner's requests. */
export function serve<Location, Argument>(driver: Driver<Location, Argument>): void {
  async function answer(request: Request<Location, Argument>): Promise<Reply<AnyTable>> {
    try {
      if (request.kind === 'query') return { table: await driver.query(request.sql, request.parameters) };
      await (request.kind === 'open' ? driver.open(request.location) : driver.close());
      return { table: NO_ROWS };
    } catch (error) {
      return driver.explain(error);
    }
  }
  process.on('message', async (request: Request<Location, Argument>) => process.send?.(await answer(request)));
}
