import { InputError, type Place, type StepContext } from '../../src/contract/executor.ts';
import { parseHostAndPort } from '../../src/net/host-and-port.ts';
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

export function readSettings(input: KafkaInput, context: StepContext): Settings {
  if (input.saslMechanism && !input.withSASL) context.warn('saslMechanism needs withSASL: true', 'saslMechanism');
  return {
    addresses: parseAddresses(input.addrs),
    tls: input.withTLS ? { rejectUnauthorized: !input.insecureTLS } : undefined,
    login: input.withSASL ? parseLogin(input) : undefined,
  };
}

export function parseAddresses(addrs: readonly string[]): Address[] {
  if (addrs.length === 0) throw new InputError('addrs needs at least one broker', 'addrs');
  return addrs.map((written, index) => parseAddress(written, ['addrs', index]));
}

function parseAddress(written: string, place: Place): Address {
  if (written.includes('@')) throw new InputError('a login goes in "user" and "password", and not in addrs', place);
  const address = parseHostAndPort(written.trim());
  // A list of hosts, or a template that is left over, would pass for a name.
  if (address && !/[,{}]/.test(address.host)) return address;
  throw new InputError(`each item of addrs must be one host:port, not "${written}"`, place);
}

function parseLogin({ user, password, saslMechanism }: KafkaInput): Login {
  if (!user || !password) throw new InputError('withSASL needs a user and a password', 'withSASL');
  return { username: user, password, mechanism: saslMechanism };
}
