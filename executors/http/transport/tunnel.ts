import type { Socket } from 'node:net';
import { unescape as unescapeText } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { withoutBrackets } from '../../../src/net/host-and-port.ts';
import { lazyPackage } from '../../../src/support/lazy.ts';
import { authorizationIn } from '../message.ts';
import { portOf } from './proxy.ts';

// undici's own ProxyAgent is not used: it needs all of undici, and its SOCKS support is experimental.
const socks = lazyPackage<typeof import('socks')>('socks');

const SOCKS_PORT = 1080;

export async function openSocksTunnel(origin: URL, proxy: URL, timeout: number): Promise<Socket> {
  const { socket } = await socks().SocksClient.createConnection({
    command: 'connect',
    destination: { host: withoutBrackets(origin.hostname), port: Number(portOf(origin)) },
    proxy: {
      type: 5,
      host: withoutBrackets(proxy.hostname),
      port: Number(proxy.port) || SOCKS_PORT,
      userId: unescapeText(proxy.username),
      password: unescapeText(proxy.password),
    },
    timeout,
  });
  return socket;
}

/** Asks an HTTP proxy, over the connection `toProxy`, for a raw connection to the origin. */
export function openHttpTunnel(origin: URL, proxy: URL, toProxy: Dispatcher, timeout: number): Promise<Socket> {
  const host = `${origin.hostname}:${portOf(origin)}`;
  const headers = { host, 'proxy-authorization': authorizationIn(proxy) };
  return new Promise<Socket>((resolve, reject) => {
    toProxy.dispatch(
      { method: 'CONNECT', path: host, headers, headersTimeout: timeout },
      {
        onRequestStart() {},
        onRequestUpgrade(_, status, __, socket) {
          if (status === 200) return resolve(socket as Socket);
          socket.destroy();
          reject(new Error(`it answered ${status} when asked for a tunnel`));
        },
        onResponseError: (_, error) => reject(error),
      },
    );
  });
}
