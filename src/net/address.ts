import { unescape as percentDecode } from 'node:querystring';
import { InputError, type Place } from '../contract/executor.ts';
import { formatHostAndPort, type HostAndPort, isPort, splitHostAndPort, withoutBrackets } from './host-and-port.ts';

// No message here repeats a URL: in one that cannot be parsed, the password cannot be told from the rest.

export interface Server extends HostAndPort {
  readonly isSecure: boolean;
}

/** A URL with its host out of brackets and its login decoded. */
export interface ParsedUrl {
  readonly url: URL;
  readonly host: string;
  readonly user: string;
  readonly password: string;
}

export type BrokerAddress = Server & ParsedUrl;

/** The decoded parts of a database's URL. A part that is left out is empty. */
export interface DatabaseUrl {
  readonly user: string;
  readonly password: string;
  /** At least one. */
  readonly servers: readonly { readonly host: string; readonly port: string }[];
  readonly name: string;
  readonly parameters: [string, string][];
}

/** The schemes that an address may have, each with its default port. */
export type Schemes = ReadonlyMap<string, { readonly port: number; readonly isSecure: boolean }>;

/**
 * A / ? or # in a password ends the URL's host early: `user:12/34@host` is valid, with the start of the password as its
 * port, which messages show. The sign is an @ after the host. Each kind of URL also has its own right places for one.
 */
const CUT_PASSWORD = {
  /** A virtual host or a path may hold an @, so it counts only before a host and a port. */
  broker: /^[^/]+\/\/[^/?#@]*:\d*[/?#].*@[^/@]+:\d+(?:[/?]|$)/,
  /** An @ is right in the value of a parameter, and anywhere after a login. */
  database: /^\w+:\/\/@?[^/?#@]*(?:\/[^?]*@|(?:\/[^?]*)?\?[^=]*@)/,
  /** An @ is right in a value that has no / ? or # before it, and anywhere after a login. */
  redis: /^\w+:\/\/[^@]*[/?#][^=]*@/,
};

const DATABASE_URL =
  /^\w+:\/\/(?:(?<user>[^:/?#]*)(?::(?<password>[^/?#]*))?@)?(?<address>[^/?#]*)(?:\/(?<name>[^?]*))?(?:\?(?<query>.*))?$/s;

/** Checks a host and a port that a step has under keys of their own, or that come from a URL. */
export function serverAt(writtenHost: string, port: number, isSecure: boolean, place: Place): Server {
  if (!isPort(port)) throw new InputError('the port must be from 1 to 65535', place);
  if (/^[^:]+:\d+$/.test(writtenHost)) throw new InputError('the port goes under "port", not into "host"', place);
  const host = withoutBrackets(writtenHost);
  return { host, port, isSecure, name: formatHostAndPort({ host, port }) };
}

/** Reads the URL under a step's `key`. The caller has checked its scheme. */
export function parseUrl(text: string, key: string, kind: 'broker' | 'redis'): ParsedUrl {
  if (!URL.canParse(text) || CUT_PASSWORD[kind].test(text)) {
    throw new InputError(`${key} is not a valid URL; percent-encode any / ? or # in its password`, key);
  }
  const url = new URL(text);
  const host = withoutBrackets(url.hostname) || 'localhost';
  return { url, host, user: percentDecode(url.username), password: percentDecode(url.password) };
}

export function parseBrokerAddress(text: string, key: string, schemes: Schemes): BrokerAddress {
  const scheme = schemes.get(/^([\w+]+):\/\//.exec(text)?.[1]?.toLowerCase() ?? '');
  if (!scheme) {
    const starts = [...schemes.keys()].map((name) => `${name}://`);
    throw new InputError(`${key} must start with one of ${starts.join(', ')}`, key);
  }
  const parsed = parseUrl(text, key, 'broker');
  return { ...parsed, ...serverAt(parsed.host, Number(parsed.url.port || scheme.port), scheme.isSecure, key) };
}

/**
 * Gives nothing for a text that is no URL, or whose password is cut. `URL` does not serve here: it refuses a user
 * without a host, which is how a Unix socket is named, as in postgres://me@/db?host=/run.
 */
export function parseDatabaseUrl(text: string): DatabaseUrl | undefined {
  const { user = '', password = '', address, name = '', query = '' } = DATABASE_URL.exec(text)?.groups ?? {};
  if (address === undefined || CUT_PASSWORD.database.test(text)) return undefined;
  const servers = address.split(',').map(splitHostAndPort);
  return {
    user: percentDecode(user),
    password: percentDecode(password),
    servers: servers.map(({ host, port }) => ({ host: percentDecode(host), port })),
    name: percentDecode(name),
    parameters: [...new URLSearchParams(query)],
  };
}
