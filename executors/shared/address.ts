import { connect, isIP, type Socket } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { connect as connectSecurely } from 'node:tls';
import { InputError, type Place } from '../../src/contract/executor.ts';
import type { TlsOptions } from './tls.ts';

export interface Server {
  readonly host: string;
  readonly port: number;
  /** Host and port, for messages. */
  readonly name: string;
  readonly isSecure: boolean;
}

export interface Address extends Server {
  readonly url: URL;
  readonly user: string;
  readonly password: string;
}

/** The schemes that an address may have, each with its default port. */
export type Schemes = ReadonlyMap<string, { readonly port: number; readonly isSecure: boolean }>;

export const AMQP_SCHEMES: Schemes = new Map([
  ['amqp', { port: 5672, isSecure: false }],
  ['amqps', { port: 5671, isSecure: true }],
]);

/** `user:12/34@host:5672` is a valid URL, whose host is the user and whose port is the start of the password. */
const CUT_PASSWORD = /^[^/]+\/\/[^/?#@]*:\d*[/?#].*@[^/@]+:\d+(?:[/?]|$)/;

/** No message repeats the text: where it cannot be parsed, its password cannot be told from the rest. */
export function parseAddress(text: string, key: string, schemes: Schemes): Address {
  const scheme = schemes.get(/^([\w+]+):\/\//.exec(text)?.[1]?.toLowerCase() ?? '');
  if (!scheme) {
    const starts = [...schemes.keys()].map((name) => `${name}://`);
    throw new InputError(`${key} must start with one of ${starts.join(', ')}`, key);
  }
  if (!URL.canParse(text) || CUT_PASSWORD.test(text)) {
    throw new InputError(`${key} is not a valid URL; percent-encode any / ? or # in its password`, key);
  }
  const url = new URL(text);
  const server = serverAt(url.hostname || 'localhost', Number(url.port || scheme.port), scheme.isSecure, key);
  return { ...server, url, user: percentDecode(url.username), password: percentDecode(url.password) };
}

export function serverAt(writtenHost: string, port: number, isSecure: boolean, place: Place): Server {
  if (port < 1 || port > 65_535) throw new InputError('the port must be from 1 to 65535', place);
  if (/^[^:]+:\d+$/.test(writtenHost)) throw new InputError('the port goes under "port", not into "host"', place);
  const host = writtenHost.replace(/^\[(.*)\]$/, '$1');
  return { host, port, isSecure, name: formatHostAndPort({ host, port }) };
}

export function formatHostAndPort({ host, port }: Pick<Server, 'host' | 'port'>): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** For the libraries that can be handed a socket, and cannot be made to destroy their own. */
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
