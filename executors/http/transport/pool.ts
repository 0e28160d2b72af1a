import type { Dispatcher } from 'undici';
import { connect } from './connect.ts';
import type { Route } from './route.ts';

/** The connections of a run, each of which carries one request at a time. */
export class ConnectionPool {
  readonly #idle = new Map<string, Dispatcher[]>();

  /** A connection that an earlier request left open, if there is one. */
  takeIdle(route: Route): Dispatcher | undefined {
    return this.#idle.get(route.key)?.pop();
  }

  open(route: Route): Dispatcher {
    const connection = connect(route);
    connection.on('disconnect', () => {
      const idle = this.#idle.get(route.key) ?? [];
      if (idle.includes(connection)) discard(...idle.splice(idle.indexOf(connection), 1));
    });
    return connection;
  }

  keep(route: Route, connection: Dispatcher): void {
    const idle = this.#idle.get(route.key);
    if (idle) idle.push(connection);
    else this.#idle.set(route.key, [connection]);
  }

  async close(): Promise<void> {
    const idle = [...this.#idle.values()].flat();
    this.#idle.clear();
    await Promise.all(idle.map((connection) => connection.destroy()));
  }
}

export function discard(...connections: (Dispatcher | undefined)[]): void {
  for (const connection of connections) connection?.destroy().catch(() => {});
}
