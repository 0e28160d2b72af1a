import { createSecureContext, type SecureContext } from 'node:tls';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { messageOf } from '../../src/support/errors.ts';
import { pemOf } from '../shared/pem.ts';
import type { HttpInput } from './input.ts';

export interface TlsSettings {
  /** Equal for two steps that may share a connection. */
  readonly identity: string;
  readonly secureContext: SecureContext;
  readonly rejectUnauthorized: boolean;
}

export async function tlsSettingsOf(input: HttpInput, context: StepContext): Promise<TlsSettings> {
  const [ca, cert, key] = (['tls_root_ca', 'tls_client_cert', 'tls_client_key'] as const).map((name) =>
    pemOf(input, name, context),
  );
  const hasPair = cert !== undefined && key !== undefined;
  if (!hasPair && (cert ?? key) !== undefined) {
    context.warn('tls_client_cert and tls_client_key go together, so no client certificate is sent');
  }

  const rejectUnauthorized = input.ignore_verify_ssl !== true;
  const identity = JSON.stringify([rejectUnauthorized, ca, cert, key]);
  const secureContext = await context.resource(`http:tls:${identity}`, {
    scope: 'run',
    open: () =>
      create({ ca: [...trustedAuthorities(context.env), ...(ca ? [ca] : [])], ...(hasPair && { cert, key }) }),
    close: () => {},
  });
  return { identity, secureContext, rejectUnauthorized };
}

function create(options: { ca: string[]; cert?: string; key?: string }): SecureContext {
  try {
    return createSecureContext(options);
  } catch (error) {
    throw new InputError(`the client certificate or its key cannot be used: ${messageOf(error)}`, 'tls_client_cert');
  }
}
