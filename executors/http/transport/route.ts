import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { withoutBrackets } from '../../../src/net/host-and-port.ts';
import type { SharedTls } from '../../../src/net/tls.ts';
import type { HttpInput } from '../input.ts';
import type { Request } from '../message.ts';
import { portOf, proxyFor } from './proxy.ts';

/** How to reach an origin. Two requests with one `key` may share a connection. */
export interface Route {
  readonly key: string;
  readonly origin: URL;
  readonly proxy?: URL;
  /** Where to connect in place of the host. */
  readonly address?: string;
  readonly socketPath?: string;
  readonly tls?: SharedTls;
  /** `auto` is whichever the server picks in the TLS handshake. */
  readonly version: NonNullable<HttpInput['http_version']>;
}

export async function prepareRoute(request: Request, input: HttpInput, context: StepContext): Promise<Route> {
  const { origin } = request.target;
  const { resolve = [], unix_sock: socketPath } = input;
  if (resolve.length > 0 && socketPath) throw new InputError('give "resolve" or "unix_sock", not both', 'unix_sock');

  const proxy = socketPath ? undefined : proxyFor(origin, input.proxy, context.env);
  const address = resolvedAddress(proxy ?? origin, resolve);
  const isSecure = origin.protocol === 'https:' || proxy?.protocol === 'https:';
  const tls = isSecure ? await (await import('../../../src/net/tls.ts')).openSharedTls(input, context) : undefined;
  const version = versionFor(request, input);
  const key = [origin.origin, proxy?.href, address, socketPath, tls?.identity, version].join('\n');
  return { key, origin, proxy, address, socketPath: socketPath || undefined, tls, version };
}

function versionFor({ target, headers }: Request, { http_version: version = '1.1' }: HttpInput): Route['version'] {
  const isUpgrade = headers.has('Upgrade');
  if (version === '2' && isUpgrade) throw new InputError('HTTP/2 has no Upgrade header', 'http_version');
  return version === 'auto' && (isUpgrade || target.origin.protocol === 'http:') ? '1.1' : version;
}

function resolvedAddress(url: URL, entries: readonly string[]): string | undefined {
  let found: string | undefined;
  for (const entry of entries) {
    const [, host, port, address] = /^([^:]+):(\d+):(.+)$/.exec(entry) ?? [];
    if (address === undefined) throw new InputError(`"${entry}" is not of the form host:port:address`, 'resolve');
    if (host?.toLowerCase() === url.hostname && port === portOf(url)) found ??= withoutBrackets(address);
  }
  return found;
}
