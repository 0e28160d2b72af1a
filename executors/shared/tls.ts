import { createSecureContext } from 'node:tls';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { messageOf } from '../../src/support/errors.ts';
import { pemOf } from './pem.ts';

export interface TlsInput {
  ignore_verify_ssl?: boolean;
  tls_root_ca?: string;
  tls_client_cert?: string;
  tls_client_key?: string;
}

export interface TlsOptions {
  readonly rejectUnauthorized: boolean;
  readonly ca?: string[];
  readonly cert?: string;
  readonly key?: string;
}

const pem = (what: string): Schema => ({ type: 'string', isPath: true, description: `${what}: PEM text or a file.` });

export const TLS_KEYS: Record<keyof TlsInput, Schema> = {
  ignore_verify_ssl: { type: 'boolean', description: "Accept any server's certificate." },
  tls_root_ca: pem('More certificate authorities to trust'),
  tls_client_cert: pem('A client certificate'),
  tls_client_key: pem('The key of the client certificate'),
};

export const MAIL_TLS_KEYS: Record<keyof TlsInput, Schema> = {
  ...TLS_KEYS,
  ignore_verify_ssl: {
    type: 'boolean',
    description: "Accept any server's certificate. True by default, unless there is a tls_root_ca.",
  },
};

export function tlsOptionsOf(input: TlsInput, context: StepContext): TlsOptions {
  const authority = pemOf(input, 'tls_root_ca', context);
  const identity = clientIdentityOf(input, context);
  if (input.ignore_verify_ssl) return { rejectUnauthorized: false, ...identity };
  const ca = [...trustedAuthorities(context.env), ...(authority ? [authority] : [])];
  return { rejectUnauthorized: true, ca, ...identity };
}

/** As in Venom, a mail server is taken at its word unless the step asks for a check. */
export function mailTlsOptionsOf(input: TlsInput, context: StepContext): TlsOptions {
  return tlsOptionsOf({ ...input, ignore_verify_ssl: input.ignore_verify_ssl ?? !input.tls_root_ca }, context);
}

function clientIdentityOf(input: TlsInput, context: StepContext): { cert?: string; key?: string } {
  const cert = pemOf(input, 'tls_client_cert', context);
  const key = pemOf(input, 'tls_client_key', context);
  if (cert === undefined && key === undefined) return {};
  if (cert === undefined || key === undefined) {
    throw new InputError('tls_client_cert and tls_client_key go together', cert ? 'tls_client_cert' : 'tls_client_key');
  }
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw new InputError(`the client certificate or its key cannot be used: ${messageOf(error)}`, 'tls_client_cert');
  }
  return { cert, key };
}
