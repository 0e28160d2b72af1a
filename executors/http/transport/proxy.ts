import { BlockList, isIP } from 'node:net';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { withoutBrackets } from '../../../src/net/host-and-port.ts';
import { parseCachedUrl } from '../request/target.ts';

type Environment = StepContext['env'];

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** The step's proxy, or else the environment's. As in Venom, the latter is never used for the machine itself. */
export function proxyFor(origin: URL, written: string | undefined, env: Environment): URL | undefined {
  if (written) return parseProxy(written, 'proxy');
  const variable = variableFor(origin, env);
  return variable === undefined ? undefined : parseProxy(env[variable] ?? '', variable);
}

/** No message repeats the address: in one that cannot be parsed, the password cannot be told from the rest. */
function parseProxy(address: string, source: string): URL {
  const text = address.includes('://') ? address.replace(/^socks5h/, 'socks5') : `http://${address}`;
  const place = source === 'proxy' ? source : 'url';
  if (!URL.canParse(text)) throw new InputError(`the address in ${source} has no valid host and port`, place);
  const proxy = parseCachedUrl(text, place);
  if (['http:', 'https:', 'socks5:'].includes(proxy.protocol)) return proxy;
  const subject = source === 'proxy' ? 'a proxy' : source;
  throw new InputError(`${subject} must be http, https or socks5, not ${proxy.protocol.slice(0, -1)}`, place);
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'https:' ? '443' : '80');
}

/** The name of the variable whose proxy applies, if one does. */
function variableFor(origin: URL, env: Environment): string | undefined {
  const names = origin.protocol === 'https:' ? ['HTTPS_PROXY', 'https_proxy'] : ['HTTP_PROXY', 'http_proxy'];
  const variable = names.find((name) => env[name]);
  if (!variable || LOOPBACK.test(origin.hostname)) return undefined;
  const exceptions = (env.NO_PROXY || env.no_proxy || '').toLowerCase().split(',');
  return exceptions.some((exception) => covers(exception.trim(), origin)) ? undefined : variable;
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
