import { unescape as percentDecode } from 'node:querystring';
import { InputError } from '../../src/contract/executor.ts';

export interface UrlParts {
  readonly user: string;
  readonly password: string;
  readonly host: string;
  readonly port: string;
  readonly name: string;
  readonly parameters: [string, string][];
}

// `URL` refuses a user without a host, which is how a Unix socket is named: postgres://me@/db?host=/run.
const URL_FORM = /^\w+:\/\/(?:(?<credentials>[^/?#]*)@)?(?<address>[^/?#]*)(?:\/(?<name>[^?]*))?(?:\?(?<query>.*))?$/s;

/** The cause must not quote the DSN: in a broken one, any part may be the password. */
export function badDsn(cause: string): InputError {
  return new InputError(`dsn: ${cause}`, 'dsn');
}

export function parseUrl(dsn: string): UrlParts {
  const { credentials = '', address, name = '', query = '' } = URL_FORM.exec(dsn)?.groups ?? {};
  // A / or a ? in a password would make its start pass for the port, which messages show.
  const isPasswordCut = credentials === '' && (name.includes('@') || /^[^=]*@/.test(query));
  if (address === undefined || isPasswordCut) {
    throw badDsn('this is not a valid URL; in a password, write / as %2F, ? as %3F and # as %23');
  }
  const [user, password] = splitAtFirst(credentials, ':');
  const { host, port } = parseAddress(address);
  return {
    user: percentDecode(user),
    password: percentDecode(password),
    host: percentDecode(host),
    port,
    name: percentDecode(name),
    parameters: [...new URLSearchParams(query)],
  };
}

/** `host`, `host:5432` or `[::1]:5432`. */
export function parseAddress(address: string): { host: string; port: string } {
  const [, bracketed, bracketedPort = ''] = /^\[(.*)\](?::(.*))?$/.exec(address) ?? [];
  if (bracketed !== undefined) return { host: bracketed, port: bracketedPort };
  const [host, port] = splitAtFirst(address, ':');
  return { host, port };
}

export function formatAddress(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function parsePort(text: string | undefined, fallback: number): number {
  if (!text) return fallback;
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65_535) throw badDsn('the port must be a number from 1 to 65535');
  return port;
}

export function parseSeconds(name: string, text: string): number {
  if (!/^\d{1,6}$/.test(text)) throw badDsn(`${name} must be a whole number of seconds`);
  return Number(text) * 1000;
}

export function splitAtFirst(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + separator.length)];
}
