import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import type { Server } from '../../src/net/address.ts';
import type { TlsOptions } from '../../src/net/tls.ts';

/** Opens a socket that `signal` destroys, for libraries that take a socket but cannot be made to destroy their own. */
export function dial(
  { host, port, isSecure }: Server,
  tls: TlsOptions | undefined,
  signal: AbortSignal,
): Promise<Socket> {
  const options = { host, port, signal, noDelay: true };
  const socket = isSecure
    ? connectSecurely({ ...options, ...tls, servername: isIP(host) ? undefined : host })
    : connect(options);
  return new Promise((resolve, reject) => {
    socket.on('error', reject).once(isSecure ? 'secureConnect' : 'connect', () => resolve(socket));
  });
}
