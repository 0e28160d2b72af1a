import type { Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Client from 'undici/lib/dispatcher/client.js';
import { lazyPackage } from '../../src/values/lazy.ts';
import type { Route } from './route.ts';

const undici = lazyPackage<typeof import('undici')>('undici');

const CONNECT_TIMEOUT_MS = 30_000;
// Only the step's own `timeout` limits how long a response may take.
const CLIENT_OPTIONS = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 1024 * 1024 };

/** The connections of a run, each of which carries one request at a time. */
export class Connections {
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

/** A plain request goes to an HTTP proxy whole, with its full URL. Anything else goes through a tunnel. */
export function isForwarded({ origin, proxy }: Route): boolean {
  return proxy !== undefined && proxy.protocol !== 'socks5:' && origin.protocol === 'http:';
}

function connect(route: Route): Dispatcher {
  const { origin, proxy, address, socketPath, tls } = route;
  const options = {
    timeout: CONNECT_TIMEOUT_MS,
    ...(tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized }),
  };
  if (proxy && !isForwarded(route)) {
    return new (undici().ProxyAgent)({ ...CLIENT_OPTIONS, uri: proxy.href, requestTls: options, proxyTls: options });
  }

  const peer = proxy ?? origin;
  const connector = buildConnector({ ...options, socketPath });
  return new Client(peer.origin, {
    ...CLIENT_OPTIONS,
    // The certificate is held against the URL's host, whatever the Host header or `resolve` say.
    connect: (asked, callback) =>
      connector({ ...asked, host: peer.host, servername: undefined, hostname: address ?? asked.hostname }, callback),
  });
}
