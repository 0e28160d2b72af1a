import { InputError } from '../../src/contract/executor.ts';
import { type DatabaseUrl, parseDatabaseUrl } from '../../src/net/address.ts';
import { isPort } from '../../src/net/host-and-port.ts';

/** `cause` must not quote the DSN: in a broken one, any part may be the password. */
export function badDsn(cause: string): InputError {
  return new InputError(`dsn: ${cause}`, 'dsn');
}

export function parseUrl(dsn: string): DatabaseUrl {
  const url = parseDatabaseUrl(dsn);
  if (!url) throw badDsn('this is not a valid URL; in a password, write / as %2F, ? as %3F and # as %23');
  return url;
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
