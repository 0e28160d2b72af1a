import type { SecureContext } from 'node:tls';
import { InputError, type StepContext } from '../contract/executor.ts';
import { readPem } from './pem.ts';
import { type ClientIdentity, checkClientIdentity, createContext, readClientIdentity } from './tls-client.ts';
import type { TlsInput } from './tls-keys.ts';
import { trustedAuthorities } from './trust.ts';

const HALF_PAIR = 'tls_client_cert and tls_client_key go together';

interface Trust {
  readonly ca?: string[];
  readonly allowPartialTrustChain?: boolean;
}

/** For a driver that takes the options of `tls.connect`. */
export interface TlsOptions extends Trust, ClientIdentity {
  readonly rejectUnauthorized: boolean;
}

/** For a client that connects often, since parsing the trusted authorities is slow. */
export interface SharedTls {
  /** Equal for two steps that may share a connection. */
  readonly identity: string;
  readonly secureContext: SecureContext;
  readonly rejectUnauthorized: boolean;
}

/** What a step's TLS keys say, with their files read. */
interface TlsSettings {
  readonly rejectUnauthorized: boolean;
  readonly authority: string | undefined;
  readonly client: ClientIdentity | undefined;
}

/** Half a key pair is an error here. */
export function readTlsOptions(input: TlsInput, context: StepContext): TlsOptions {
  const { rejectUnauthorized, authority, client } = readSettings(input, context, (givenKey) => {
    throw new InputError(HALF_PAIR, givenKey);
  });
  // The driver would report an unusable certificate as a failure to connect.
  const checked = client && checkClientIdentity(client);
  return { rejectUnauthorized, ...(rejectUnauthorized && trustWith(authority, context)), ...checked };
}

/** Builds one context in a run for equal settings. Half a key pair is only a warning here, and is left out. */
export async function openSharedTls(input: TlsInput, context: StepContext): Promise<SharedTls> {
  const settings = readSettings(input, context, () => context.warn(`${HALF_PAIR}, so no client certificate is sent`));
  const identity = JSON.stringify(settings);
  const secureContext = await context.resource(`tls:${identity}`, {
    scope: 'run',
    open: () => createContext({ ...trustWith(settings.authority, context), ...settings.client }),
    close: () => {},
  });
  return { identity, secureContext, rejectUnauthorized: settings.rejectUnauthorized };
}

function readSettings(input: TlsInput, context: StepContext, onHalfPair: (givenKey: string) => void): TlsSettings {
  const authority = readPem(input, 'tls_root_ca', context);
  const client = readClientIdentity(input, context, onHalfPair);
  return { rejectUnauthorized: !input.ignore_verify_ssl, authority, client };
}

/** As for Go and curl, a trusted certificate need not be a root: it may be an intermediate, or the server's own. */
function trustWith(authority: string | undefined, { env }: StepContext): Trust {
  return { ca: [...trustedAuthorities(env), ...(authority ? [authority] : [])], allowPartialTrustChain: true };
}
