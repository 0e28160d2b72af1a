import { InputError } from '../../src/contract/executor.ts';
import { parseUrl, type Server } from '../../src/net/address.ts';
import { formatHostAndPort } from '../../src/net/host-and-port.ts';

const DEFAULT_PORT = 6379;

export interface Address extends Server {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly database: number;
}

/** No message repeats the URL: where it cannot be parsed, its password cannot be told from the rest. */
export function parseAddress(text: string): Address {
  if (!/^rediss?:\/\//.test(text)) throw new InputError('dialURL must start with redis:// or rediss://', 'dialURL');
  const { url, host, user, password } = parseUrl(text, 'dialURL', 'redis');
  if (!/^(?:\/\d*)?$/.test(url.pathname)) throw new InputError('the database in dialURL must be a number', 'dialURL');

  const port = Number(url.port) || DEFAULT_PORT;
  // As with redis-cli, one word before the @ is the password.
  const login = password === '' ? { password: user || undefined } : { username: user || undefined, password };
  return {
    url: text,
    host,
    port,
    name: formatHostAndPort({ host, port }),
    isSecure: url.protocol === 'rediss:',
    ...login,
    database: Number(url.pathname.slice(1)),
  };
}
