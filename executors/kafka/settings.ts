import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { KafkaInput, Mechanism } from './input.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface Login {
  readonly username: string;
  readonly password: string;
  readonly mechanism?: Mechanism;
}

/** How to reach a cluster. Steps with equal settings may use the same connections. */
export interface Settings {
  readonly addresses: readonly Address[];
  readonly tls?: { readonly rejectUnauthorized: boolean };
  readonly login?: Login;
}

const HOST_AND_PORT = /^(?:\[(?<ipv6>[^\]]+)\]|(?<name>[^\s:/,{}]*)):(?<port>\d{1,5})$/;

export function settingsOf(input: KafkaInput, context: StepContext): Settings {
  if (input.addrs.length === 0) throw new InputError('addrs needs at least one broker', 'addrs');
  if (input.saslMechanism && !input.withSASL) context.warn('saslMechanism needs withSASL: true', 'saslMechanism');
  return {
    addresses: input.addrs.map(parseAddress),
    tls: input.withTLS ? { rejectUnauthorized: !input.insecureTLS } : undefined,
    login: input.withSASL ? loginOf(input) : undefined,
  };
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

function parseAddress(written: string, index: number): Address {
  const { ipv6, name, port } = HOST_AND_PORT.exec(written.trim())?.groups ?? {};
  if (port === undefined || Number(port) > 65_535) {
    throw new InputError(`each item of addrs must be one host:port, not "${written}"`, ['addrs', index]);
  }
  return { host: ipv6 || name || 'localhost', port: Number(port) };
}

function loginOf({ user, password, saslMechanism }: KafkaInput): Login {
  if (!user || !password) throw new InputError('withSASL needs a user and a password', 'withSASL');
  return { username: user, password, mechanism: saslMechanism };
}
