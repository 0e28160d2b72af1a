// These are not in tls.ts, so that a step type can declare them without loading Node's TLS module.
import type { Schema } from '../contract/schema.ts';

export interface TlsInput {
  ignore_verify_ssl?: boolean;
  tls_root_ca?: string;
  tls_client_cert?: string;
  tls_client_key?: string;
  tls_client_pfx?: string;
  tls_client_passphrase?: string;
}

const pem = (what: string): Schema => ({ type: 'string', isPath: true, description: `${what}: PEM text or a file.` });

export const TLS_KEYS: Record<keyof TlsInput, Schema> = {
  ignore_verify_ssl: { type: 'boolean', description: "Accept any server's certificate." },
  tls_root_ca: pem('More certificate authorities to trust'),
  tls_client_cert: pem('A client certificate'),
  tls_client_key: { ...pem('The key of the client certificate'), secret: 'privateKey' },
  tls_client_pfx: {
    type: 'string',
    isPath: true,
    description: 'A PKCS #12 file with a client certificate and its key.',
  },
  tls_client_passphrase: {
    type: 'string',
    secret: 'password',
    isSeldomSet: true,
    description: 'Opens tls_client_pfx, or an encrypted tls_client_key.',
  },
};
