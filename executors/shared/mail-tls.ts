import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import type { Server } from '../../src/net/address.ts';
import { readTlsOptions, type TlsOptions } from '../../src/net/tls.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';

export interface MailTlsInput extends TlsInput {
  starttls?: boolean;
}

export const MAIL_TLS_KEYS: Record<keyof MailTlsInput, Schema> = {
  ...TLS_KEYS,
  starttls: { type: 'boolean', description: 'Begin in the clear, switch to TLS, and fail if the server cannot.' },
  ignore_verify_ssl: {
    type: 'boolean',
    description: "Accept any server's certificate. True by default, unless there is a tls_root_ca.",
  },
};

/** As in Venom, a mail server's certificate is not checked unless the step asks for it. */
export function readMailTlsOptions(input: TlsInput, context: StepContext): TlsOptions {
  return readTlsOptions({ ...input, ignore_verify_ssl: input.ignore_verify_ssl ?? !input.tls_root_ca }, context);
}

/** Whether a plain connection must switch to TLS. Without that there would be no certificate to check, or to show. */
export function needsStartTls({ starttls }: MailTlsInput, { isSecure }: Server, tls: TlsOptions): boolean {
  if (isSecure && starttls) throw new InputError('give "withtls" or "starttls", not both', 'starttls');
  return !isSecure && (starttls || tls.rejectUnauthorized || tls.cert !== undefined);
}
