import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Client from 'undici/lib/dispatcher/client.js';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import type { Route } from './route.ts';
import { openHttpTunnel, openSocksTunnel } from './tunnel.ts';

type Connector = ReturnType<typeof buildConnector>;

const CONNECT_TIMEOUT_MS = 30_000;
/** Not left to undici, whose next major version offers HTTP/2 by default. The build leaves its HTTP/2 client out. */
const HTTP_1_ONLY = { allowH2: false };
// Only the step's own `timeout` limits how long a response may take.
const CLIENT_OPTIONS = { ...HTTP_1_ONLY, headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 1024 * 1024 };

const broken = new WeakSet<Dispatcher>();

/** Whether the socket failed. undici takes a reset for the end of a body with no stated length, so half a body would pass. */
export function hasBroken(connection: Dispatcher): boolean {
  return broken.has(connection);
}

/** A plain request goes to an HTTP proxy whole, with its full URL. Anything else goes through a tunnel. */
export function isForwarded({ origin, proxy }: Route): boolean {
  return proxy !== undefined && proxy.protocol !== 'socks5:' && origin.protocol === 'http:';
}

/** Gives a connection along a route. Its socket opens when the first request is sent. */
export function connect(route: Route): Dispatcher {
  const { origin, proxy } = route;
  if (!proxy || isForwarded(route)) return createClient(proxy ?? origin, directConnector(proxy ?? origin, route));

  const secure = directConnector(origin, { ...route, address: undefined });
  return createClient(origin, (options, callback) => {
    openTunnel(route, proxy).then(
      (socket) =>
        origin.protocol === 'https:' ? secure({ ...options, httpSocket: socket }, callback) : callback(null, socket),
      (error: unknown) => callback(new Error(`the proxy ${proxy.host} failed: ${describeNetworkError(error)}`), null),
    );
  });
}

function createClient(peer: URL, connector: Connector): Dispatcher {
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
    ...HTTP_1_ONLY,
    timeout: CONNECT_TIMEOUT_MS,
    socketPath,
    ...(tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized }),
  });
  // The certificate is checked against the URL's host, whatever the Host header or `resolve` say.
  return (options, callback) =>
    connector({ ...options, host: peer.host, servername: undefined, hostname: address ?? options.hostname }, callback);
}

function openTunnel(route: Route, proxy: URL): Promise<Socket> {
  if (proxy.protocol === 'socks5:') return openSocksTunnel(route.origin, proxy, CONNECT_TIMEOUT_MS);
  return openHttpTunnel(route.origin, proxy, createClient(proxy, directConnector(proxy, route)), CONNECT_TIMEOUT_MS);
}
