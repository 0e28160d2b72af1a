import type { StepContext } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { readTlsOptions, type TlsOptions } from '../../src/net/tls.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';

export const MAIL_TLS_KEYS: Record<keyof TlsInput, Schema> = {
  ...TLS_KEYS,
  ignore_verify_ssl: {
    type: 'boolean',
    description: "Accept any server's certificate. True by default, unless there is a tls_root_ca.",
  },
};

/** As in Venom, a mail server's certificate is not checked unless the step asks for it. */
export function readMailTlsOptions(input: TlsInput, context: StepContext): TlsOptions {
  return readTlsOptions({ ...input, ignore_verify_ssl: input.ignore_verify_ssl ?? !input.tls_root_ca }, context);
}
