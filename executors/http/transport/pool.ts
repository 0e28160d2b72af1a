import type { Connection } from './connection.ts';
import { Http1Connection } from './http1.ts';
import type { Route } from './route.ts';

/** The connections of a run, each of which carries one request at a time. */
export class ConnectionPool {
  readonly #idle = new Map<string, Connection[]>();

  /** A connection that an earlier request left open, if there is one. */
  takeIdle(route: Route): Connection | undefined {
    return this.#idle.get(route.key)?.pop();
  }

  /** Gives a connection whose socket opens when the first request is sent. */
  async open(route: Route): Promise<Connection> {
    const Kind = route.version === '1.1' ? Http1Connection : (await import('../http2/negotiate.ts')).Negotiated;
    const connection = new Kind(route, () => this.#forget(route, connection));
    return connection;
  }

  keep(route: Route, connection: Connection): void {
    const idle = this.#idle.get(route.key);
    if (idle) idle.push(connection);
    else this.#idle.set(route.key, [connection]);
  }

  close(): void {
    const idle = [...this.#idle.values()].flat();
    this.#idle.clear();
    for (const connection of idle) connection.close();
  }

  #forget(route: Route, connection: Connection): void {
    const idle = this.#idle.get(route.key) ?? [];
    if (!idle.includes(connection)) return;
    idle.splice(idle.indexOf(connection), 1);
    connection.close();
  }
}
