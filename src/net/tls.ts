import { createSecureContext, type SecureContext, type SecureContextOptions } from 'node:tls';
import { InputError, type StepContext } from '../contract/executor.ts';
import { messageOf } from '../support/errors.ts';
import { readPem } from './pem.ts';
import type { TlsInput } from './tls-keys.ts';
import { trustedAuthorities } from './trust.ts';

const HALF_PAIR = 'tls_client_cert and tls_client_key go together';

/** For a driver that takes the options of `tls.connect`. */
export interface TlsOptions {
  readonly rejectUnauthorized: boolean;
  readonly ca?: string[];
  readonly cert?: string;
  readonly key?: string;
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
  readonly keyPair: { readonly cert: string; readonly key: string } | undefined;
}

/** Half a key pair is an error here. */
export function readTlsOptions(input: TlsInput, context: StepContext): TlsOptions {
  const { rejectUnauthorized, authority, keyPair } = readSettings(input, context, (givenKey) => {
    throw new InputError(HALF_PAIR, givenKey);
  });
  // The driver would report an unusable pair as a failure to connect.
  if (keyPair) createContext(keyPair);
  return { rejectUnauthorized, ...(rejectUnauthorized && { ca: authoritiesWith(authority, context) }), ...keyPair };
}

/** Builds one context in a run for equal settings. Half a key pair is only a warning here, and is left out. */
export async function openSharedTls(input: TlsInput, context: StepContext): Promise<SharedTls> {
  const settings = readSettings(input, context, () => context.warn(`${HALF_PAIR}, so no client certificate is sent`));
  const identity = JSON.stringify(settings);
  const secureContext = await context.resource(`tls:${identity}`, {
    scope: 'run',
    open: () => createContext({ ca: authoritiesWith(settings.authority, context), ...settings.keyPair }),
    close: () => {},
  });
  return { identity, secureContext, rejectUnauthorized: settings.rejectUnauthorized };
}

function readSettings(input: TlsInput, context: StepContext, onHalfPair: (givenKey: string) => void): TlsSettings {
  const authority = readPem(input, 'tls_root_ca', context);
  const cert = readPem(input, 'tls_client_cert', context);
  const key = readPem(input, 'tls_client_key', context);
  const keyPair = cert && key ? { cert, key } : undefined;
  if (!keyPair && (cert || key)) onHalfPair(cert ? 'tls_client_cert' : 'tls_client_key');
  return { rejectUnauthorized: !input.ignore_verify_ssl, authority, keyPair };
}

function authoritiesWith(authority: string | undefined, { env }: StepContext): string[] {
  return [...trustedAuthorities(env), ...(authority ? [authority] : [])];
}

function createContext(options: SecureContextOptions): SecureContext {
  try {
    return createSecureContext(options);
  } catch (error) {
    throw new InputError(`the client certificate or its key cannot be used: ${messageOf(error)}`, 'tls_client_cert');
  }
}
