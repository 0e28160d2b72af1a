import { InputError } from '../../src/contract/executor.ts';
import { type DatabaseUrl, parseDatabaseUrl } from '../../src/net/address.ts';
import { isPort } from '../../src/net/host-and-port.ts';
import { parseBoolean } from '../../src/values/text.ts';

/** `cause` must not quote the DSN: in a broken one, any part may be the password. */
export function badDsn(cause: string): InputError {
  return new InputError(`dsn: ${cause}`, 'dsn');
}

/** The scheme may have JDBC's prefix, or name a driver as SQLAlchemy's does. */
export function parseUrl(dsn: string): DatabaseUrl {
  const url = parseDatabaseUrl(dsn.replace(/^(?:jdbc:)?(\w+)(?:\+\w+)?/, '$1'));
  if (url && !holdsRestOfPassword(url)) return url;
  throw badDsn('this is not a valid URL; in a password, write / as %2F, ? as %3F and # as %23');
}

/** In `me:p@ss/word@host/db`, the host would be `ss`, which messages show. The real one comes later, after an @. */
function holdsRestOfPassword({ name, parameters }: DatabaseUrl): boolean {
  return /@.*(?:\/|:\d+$)/.test(name) || parameters.some(([parameter]) => parameter.includes('@'));
}

export function parsePort(text: string | undefined, fallback: number): number {
  if (!text) return fallback;
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (!isPort(port)) throw badDsn('the port must be a number from 1 to 65535');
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

export function parseSwitch(name: string, text: string): boolean {
  const value = parseBoolean(text);
  if (value === undefined) throw badDsn(`${name} must be true or false`);
  return value;
}

/** The server of a URL for a database whose driver cannot try several. */
export function onlyServer({ servers: [server, ...others] }: DatabaseUrl): { host: string; port: string } {
  if (!server || others.length > 0) throw badDsn('only an address for PostgreSQL may name several hosts');
  if (server.host.includes('(')) throw badDsn("write the server as host:port; JDBC's (host=…) is not supported");
  return server;
}
