import { InputError, type Place, type StepContext } from '../../src/contract/executor.ts';
import { parseHostAndPort } from '../../src/net/host-and-port.ts';
import { openSharedTls, type SharedTls } from '../../src/net/tls.ts';
import { entriesOf } from '../../src/values/value.ts';
import type { KafkaInput, Mechanism } from './input.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export type Login =
  | { readonly username: string; readonly password: string; readonly mechanism?: Mechanism }
  | { readonly token: string; readonly oauthBearerExtensions: Record<string, string>; readonly mechanism: Mechanism };

/** How to reach a cluster. Steps with equal settings may use the same connections. */
export interface Settings {
  readonly addresses: readonly Address[];
  readonly tls?: SharedTls;
  readonly login?: Login;
}

/** The keys that do nothing without another one. */
const SASL_KEYS = ['saslMechanism', 'token', 'saslExtensions'] as const;
const TLS_KEYS = ['tls_root_ca', 'tls_client_cert', 'tls_client_pfx'] as const;

export async function readSettings(input: KafkaInput, context: StepContext): Promise<Settings> {
  warnOfIdleKeys(input, context);
  return {
    addresses: parseAddresses(input.addrs),
    login: input.withSASL ? parseLogin(input) : undefined,
    tls: input.withTLS ? await openSharedTls({ ...input, ignore_verify_ssl: input.insecureTLS }, context) : undefined,
  };
}

function warnOfIdleKeys(input: KafkaInput, { warn }: StepContext): void {
  const saslKey = SASL_KEYS.find((key) => input[key]);
  if (saslKey && !input.withSASL) warn(`${saslKey} needs withSASL: true`, saslKey);
  // These also serve for the registry.
  const tlsKey = TLS_KEYS.find((key) => input[key]);
  if (tlsKey && !input.withTLS && !input.schemaRegistryAddr) warn(`${tlsKey} needs withTLS: true`, tlsKey);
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

function parseLogin(input: KafkaInput): Login {
  const { user, password, token, saslMechanism } = input;
  if (saslMechanism ? saslMechanism === 'OAUTHBEARER' : token) return parseTokenLogin(input);
  if (!user || !password) throw new InputError('withSASL needs a user and a password, or a token', 'withSASL');
  return { username: user, password, mechanism: saslMechanism };
}

/** A control character would end its field of the login, and start another. */
function parseTokenLogin({ token = '', saslExtensions = {} }: KafkaInput): Login {
  if (!/^[!-~]+$/.test(token.trim())) {
    throw new InputError('OAUTHBEARER needs a "token", without spaces and without the word Bearer', 'token');
  }
  for (const [name, value] of entriesOf(saslExtensions)) {
    if (/^[a-z]+$/i.test(name) && name !== 'auth' && /^[ -~]+$/.test(value ?? '')) continue;
    const rule = 'an extension has a name of letters, other than "auth", and a value in printable ASCII';
    throw new InputError(rule, ['saslExtensions', name]);
  }
  return { token: token.trim(), oauthBearerExtensions: saslExtensions, mechanism: 'OAUTHBEARER' };
}
