import { isIPv6 } from 'node:net';

export interface HostAndPort {
  readonly host: string;
  readonly port: number;
  /** Both, for messages. */
  readonly name: string;
}

/** Reads `host`, `host:port` or `[::1]:port`. As in Venom, `:port` means this machine. */
export function parseHostAndPort(text: string, defaultPort?: number): HostAndPort | undefined {
  const written = isIPv6(text) ? `[${text}]` : text.replace(/^:(?=\d+$)/, 'localhost:').trim();
  const [, shown, digits = defaultPort] = /^(\[[\da-f:.]+\]|[^\s:/@[\]]+)(?::(\d+))?$/i.exec(written) ?? [];
  const port = Number(digits);
  if (shown === undefined || !(port >= 1 && port <= 65_535)) return undefined;
  return { host: shown.replace(/^\[(.*)\]$/, '$1'), port, name: `${shown}:${port}` };
}
