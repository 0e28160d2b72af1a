import { isIPv6 } from 'node:net';

export const HIGHEST_PORT = 65_535;

export interface HostAndPort {
  /** An IPv6 address is without its brackets. */
  readonly host: string;
  readonly port: number;
  /** Host and port as one text, for messages. */
  readonly name: string;
}

export function isPort(port: number): boolean {
  return port >= 1 && port <= HIGHEST_PORT;
}

export function isLoopback(host: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|::1|\[::1\])$/i.test(host);
}

export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

export function formatHostAndPort({ host, port }: Pick<HostAndPort, 'host' | 'port'>): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Cuts `host`, `host:port` or `[::1]:port` in two, and checks neither part. A part that is left out is empty. */
export function splitHostAndPort(text: string): { host: string; port: string } {
  const [, host = '', port = ''] = /^\[(.*)\](?::(.*))?$/.exec(text) ?? /^([^:]*):?(.*)$/s.exec(text) ?? [];
  return { host, port };
}

/** Reads and checks `host`, `host:port` or `[::1]:port`. As in Venom, `:port` means this machine. */
export function parseHostAndPort(text: string, defaultPort?: number): HostAndPort | undefined {
  const written = isIPv6(text) ? `[${text}]` : text.replace(/^:(?=\d+$)/, 'localhost:').trim();
  const [, writtenHost, digits = defaultPort] = /^(\[[\da-f:.]+\]|[^\s:/@[\]]+)(?::(\d+))?$/i.exec(written) ?? [];
  const port = Number(digits);
  if (writtenHost === undefined || !isPort(port)) return undefined;
  return { host: withoutBrackets(writtenHost), port, name: `${writtenHost}:${port}` };
}
