import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Client from 'undici/lib/dispatcher/client.js';
import { withoutBrackets } from '../../../src/net/host-and-port.ts';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import type { Route } from './route.ts';
import { openHttpTunnel, openSocksTunnel } from './tunnel.ts';

const CONNECT_TIMEOUT_MS = 30_000;
const KEEP_ALIVE_MS = 60_000;
export const MAX_HEAD_BYTES = 1024 * 1024;
// Only the step's own `timeout` limits how long a response may take. The build leaves undici's HTTP/2 client out.
const CLIENT_OPTIONS = { allowH2: false, headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: MAX_HEAD_BYTES };

/** A plain HTTP/1.1 request goes to an HTTP proxy whole, with its full URL. Anything else goes through a tunnel. */
export function isForwarded({ origin, proxy, version }: Route): boolean {
  return proxy !== undefined && proxy.protocol !== 'socks5:' && origin.protocol === 'http:' && version === '1.1';
}

/** Opens the socket on which the requests of a route are written. */
export async function connect(route: Route): Promise<Socket> {
  const { origin, proxy } = route;
  if (!proxy || isForwarded(route)) return connectTo(proxy ?? origin, route);

  const tunnel = await openTunnel(route, proxy).catch((error: unknown) => {
    throw new Error(`the proxy ${proxy.host} failed: ${describeNetworkError(error)}`);
  });
  return origin.protocol === 'https:' ? connectTo(origin, { ...route, address: undefined }, tunnel) : tunnel;
}

/** Gives undici's HTTP/1.1 client, which opens its socket when the first request is sent. */
export function createClient(peer: URL, openSocket: () => Promise<Socket>): Dispatcher {
  return new Client(peer.origin, {
    ...CLIENT_OPTIONS,
    connect(_, callback) {
      openSocket().then(
        (socket) => callback(null, socket),
        (error: Error) => callback(error, null),
      );
    },
  });
}

function connectTo(peer: URL, { address, socketPath, tls, version }: Route, tunnel?: Socket): Promise<Socket> {
  const connector = buildConnector({
    allowH2: version !== '1.1',
    timeout: CONNECT_TIMEOUT_MS,
    socketPath,
    // Wine lacks this option. Set before connecting, it would fail the connection there.
    keepAlive: false,
    ...(tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized }),
  });
  // The certificate is checked against the URL's host, whatever the Host header or `resolve` say.
  const { protocol, host, port } = peer;
  const options = { protocol, host, port, hostname: address ?? withoutBrackets(peer.hostname), httpSocket: tunnel };
  return new Promise((resolve, reject) => {
    connector(options, (error, socket) => (error ? reject(error) : resolve(socket.setKeepAlive(true, KEEP_ALIVE_MS))));
  });
}

function openTunnel(route: Route, proxy: URL): Promise<Socket> {
  if (proxy.protocol === 'socks5:') return openSocksTunnel(route.origin, proxy, CONNECT_TIMEOUT_MS);
  const toProxy = createClient(proxy, () => connectTo(proxy, { ...route, version: '1.1' }));
  return openHttpTunnel(route.origin, proxy, toProxy, CONNECT_TIMEOUT_MS);
}
