import { BlockList, isIP } from 'node:net';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { parseCachedUrl } from '../request/target.ts';

type Environment = StepContext['env'];

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** The step's proxy, or else the environment's. As in Venom, the latter is never used for the machine itself. */
export function proxyFor(origin: URL, written: string | undefined, env: Environment): URL | undefined {
  const address = written || proxyInEnvironment(origin, env);
  if (!address) return undefined;
  const proxy = parseCachedUrl(
    address.includes('://') ? address.replace(/^socks5h/, 'socks5') : `http://${address}`,
    'proxy',
  );
  if (['http:', 'https:', 'socks5:'].includes(proxy.protocol)) return proxy;
  throw new InputError(`a proxy must be http, https or socks5, not ${proxy.protocol.slice(0, -1)}`, 'proxy');
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'https:' ? '443' : '80');
}

/** src/net/host-and-port.ts has this too, but importing it would make every http run read one more file at its start. */
export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

function proxyInEnvironment(origin: URL, env: Environment): string | undefined {
  const address = origin.protocol === 'https:' ? env.HTTPS_PROXY || env.https_proxy : env.HTTP_PROXY || env.http_proxy;
  if (!address || LOOPBACK.test(origin.hostname)) return undefined;
  const exceptions = (env.NO_PROXY || env.no_proxy || '').toLowerCase().split(',');
  return exceptions.some((exception) => covers(exception.trim(), origin)) ? undefined : address;
}

/** `example.com` covers that host and those under it, `.example.com` only those under it. */
function covers(exception: string, origin: URL): boolean {
  const host = withoutBrackets(origin.hostname);
  if (exception === '*' || exception === host) return true;
  if (exception.includes('/')) return isInSubnet(host, exception);

  const [, name = '', port] = /^\*?(.+?)(?::(\d+))?$/.exec(exception) ?? [];
  if (name === '' || (port !== undefined && port !== portOf(origin))) return false;
  return host === withoutBrackets(name) || host.endsWith(name.startsWith('.') ? name : `.${name}`);
}

function isInSubnet(host: string, subnet: string): boolean {
  const [network = '', bits = ''] = subnet.split('/');
  const version = isIP(host);
  if (version === 0 || version !== isIP(network) || !/^\d+$/.test(bits)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Math.min(Number(bits), version === 4 ? 32 : 128), family);
  return list.check(host, family);
}
