import { unescape as percentDecode } from 'node:querystring';
import { InputError } from '../../src/contract/executor.ts';

const DEFAULT_PORT = 6379;

export interface Address {
  readonly url: string;
  /** Host and port, for messages. */
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly isSecure: boolean;
  readonly username?: string;
  readonly password?: string;
  readonly database: number;
}

/** No message repeats the URL: where it cannot be parsed, its password cannot be told from the rest. */
export function parseAddress(url: string): Address {
  if (!/^rediss?:\/\//.test(url)) throw new InputError('dialURL must start with redis:// or rediss://', 'dialURL');
  // A / ? or # in a password would make its start pass for the port, which messages show.
  if (!URL.canParse(url) || /^rediss?:\/\/[^@]*[/?#][^=]*@/.test(url)) {
    throw new InputError('dialURL is not a valid URL; percent-encode any / ? or # in its password', 'dialURL');
  }
  const { protocol, hostname, port, pathname, username, password } = new URL(url);
  if (!/^(?:\/\d*)?$/.test(pathname)) throw new InputError('the database in dialURL must be a number', 'dialURL');

  const place = { host: hostname.replace(/^\[(.*)\]$/, '$1') || 'localhost', port: Number(port) || DEFAULT_PORT };
  // As with redis-cli, one word before the @ is the password.
  const [user, secret] = password === '' ? ['', username] : [username, password];
  return {
    url,
    name: `${hostname || place.host}:${place.port}`,
    ...place,
    isSecure: protocol === 'rediss:',
    username: percentDecode(user) || undefined,
    password: percentDecode(secret) || undefined,
    database: Number(pathname.slice(1)),
  };
}
