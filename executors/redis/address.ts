import { unescape as percentDecode } from 'node:querystring';
import { InputError } from '../../src/contract/executor.ts';
import { parseUrl, serverAt } from '../../src/net/address.ts';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import { Parameters } from './parameters.ts';

const DEFAULT_PORT = 6379;
const SENTINEL_PORT = 26_379;
const URL_PARTS = /^redis(?<secure>s?)(?<sentinel>\+sentinel)?:\/\/(?<login>[^/?#]*@)?(?<hosts>[^/?#]*)(?<rest>.*)$/s;

export interface Login {
  readonly username?: string;
  readonly password?: string;
}

export interface Address {
  /** One server, or the sentinels in the order to ask them. */
  readonly servers: readonly HostAndPort[];
  readonly sentinel?: { readonly master: string; readonly login: Login };
  readonly login: Login;
  readonly database: number;
  readonly isSecure: boolean;
  /** Parameters that only tune another client. */
  readonly unused: readonly string[];
}

/**
 * Every part is used, listed as unused or refused: one that is dropped may send a FLUSHDB to another database.
 * No message repeats the URL: where it cannot be parsed, its password cannot be told from the rest.
 */
export function parseAddress(text: string): Address {
  const { secure, sentinel, login = '', hosts, rest } = URL_PARTS.exec(text)?.groups ?? {};
  if (hosts === undefined) refuse('dialURL must start with redis://, rediss:// or redis+sentinel://');
  const parseWith = (host: string) => parseUrl(`redis://${login}${host}${rest}`, 'dialURL', 'redis');
  const urls = hosts.split(',').map(parseWith);
  const { url, user, password } = urls[0] ?? parseWith('');
  if (urls.length > 1 && !sentinel)
    refuse('dialURL takes one host; name one node of a cluster, or use redis+sentinel://');
  if (url.hash !== '') refuse('dialURL has a part after #, which means nothing here; in a password, write %23');

  const parameters = new Parameters(url.search);
  const { master, database } = readPath(url.pathname, sentinel !== undefined);
  const isSecure = readTls(secure === 's', parameters);
  const defaultPort = sentinel ? SENTINEL_PORT : DEFAULT_PORT;
  return {
    servers: urls.map((one) => serverAt(one.host, Number(one.url.port || defaultPort), isSecure, 'dialURL')),
    sentinel: master === undefined ? undefined : { master, login: readSentinelLogin(parameters) },
    login: readLogin(user, password, parameters),
    database: readDatabase(parameters.take(['db', 'database'], database)),
    isSecure,
    unused: parameters.finish(),
  };
}

function readPath(path: string, hasSentinel: boolean): { master?: string; database?: string } {
  if (!hasSentinel) return { database: path.slice(1) || undefined };
  const [, master, database] = /^\/([^/]+)(?:\/(.*))?$/.exec(path) ?? [];
  if (master === undefined) refuse("dialURL needs the master's name: redis+sentinel://host[:port],…/master[/database]");
  return { master: percentDecode(master), database: database || undefined };
}

function readDatabase(text = '0'): number {
  if (!/^\d+$/.test(text)) refuse('the database in dialURL must be a number');
  return Number(text);
}

function readLogin(user: string, password: string, parameters: Parameters): Login {
  const given = parameters.take(['password'], password || undefined);
  // As with redis-cli, one word before the @ is the password.
  const isOneWord = given === undefined && user !== '';
  const username = parameters.take(['username', 'user'], isOneWord ? undefined : user || undefined);
  return { username, password: isOneWord ? user : given };
}

function readSentinelLogin(parameters: Parameters): Login {
  return { username: parameters.take(['sentinel_username']), password: parameters.take(['sentinel_password']) };
}

function readTls(isInScheme: boolean, parameters: Parameters): boolean {
  const written = parameters.take(['ssl', 'tls'])?.toLowerCase();
  if (written === undefined) return isInScheme;
  if (written !== 'true' && written !== 'false') refuse('ssl in dialURL must be true or false');
  if (written === 'false' && isInScheme) refuse('dialURL starts with rediss, which means TLS, but also turns TLS off');
  return written === 'true';
}

function refuse(message: string): never {
  throw new InputError(message, 'dialURL');
}
