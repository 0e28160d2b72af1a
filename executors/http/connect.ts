import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Client from 'undici/lib/dispatcher/client.js';
import { describeNetworkError } from '../../src/net/network-error.ts';
import type { Route } from './route.ts';
import { httpTunnel, socksTunnel } from './tunnel.ts';

type Connector = ReturnType<typeof buildConnector>;

const CONNECT_TIMEOUT_MS = 30_000;
// Only the step's own `timeout` limits how long a response may take.
const CLIENT_OPTIONS = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 1024 * 1024 };

const broken = new WeakSet<Dispatcher>();

/** undici takes a reset for the proper end of a body that has no stated length, so half of one would pass. */
export function hasBroken(connection: Dispatcher): boolean {
  return broken.has(connection);
}

/** A plain request goes to an HTTP proxy whole, with its full URL. Anything else goes through a tunnel. */
export function isForwarded({ origin, proxy }: Route): boolean {
  return proxy !== undefined && proxy.protocol !== 'socks5:' && origin.protocol === 'http:';
}

/** A connection along a route, which is made when the first request is sent on it. */
export function connect(route: Route): Dispatcher {
  const { origin, proxy } = route;
  if (!proxy || isForwarded(route)) return clientFor(proxy ?? origin, directConnector(proxy ?? origin, route));

  const secure = directConnector(origin, { ...route, address: undefined });
  return clientFor(origin, (options, callback) => {
    openTunnel(route, proxy).then(
      (socket) =>
        origin.protocol === 'https:' ? secure({ ...options, httpSocket: socket }, callback) : callback(null, socket),
      (error: unknown) => callback(new Error(`the proxy ${proxy.host} failed: ${describeNetworkError(error)}`), null),
    );
  });
}

function clientFor(peer: URL, connector: Connector): Dispatcher {
  const watched: Connector = (options, callback) =>
    connector(options, (...outcome) => {
      const [, socket] = outcome;
      broken.delete(client);
      socket?.once('error', () => broken.add(client));
      callback(...outcome);
    });
  const client = new Client(peer.origin, { ...CLIENT_OPTIONS, connect: watched });
  return client;
}

function directConnector(peer: URL, { address, socketPath, tls }: Route): Connector {
  const connector = buildConnector({
    timeout: CONNECT_TIMEOUT_MS,
    socketPath,
    ...(tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized }),
  });
  // The certificate is held against the URL's host, whatever the Host header or `resolve` say.
  return (options, callback) =>
    connector({ ...options, host: peer.host, servername: undefined, hostname: address ?? options.hostname }, callback);
}

function openTunnel(route: Route, proxy: URL): Promise<Socket> {
  if (proxy.protocol === 'socks5:') return socksTunnel(route.origin, proxy, CONNECT_TIMEOUT_MS);
  return httpTunnel(route.origin, proxy, clientFor(proxy, directConnector(proxy, route)), CONNECT_TIMEOUT_MS);
}
