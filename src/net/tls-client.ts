import { Socket } from 'node:net';
import { resolve } from 'node:path';
import { createSecureContext, type SecureContext, type SecureContextOptions, TLSSocket } from 'node:tls';
import { InputError, type StepContext } from '../contract/executor.ts';
import { readWhole } from '../files/read.ts';
import { codeOf, describeFileError, messageOf } from '../support/errors.ts';
import { readPem } from './pem.ts';
import type { TlsInput } from './tls-keys.ts';

/** A client's certificate and key, as options of `tls.connect`. */
export interface ClientIdentity {
  readonly cert?: string;
  readonly key?: string;
  readonly pfx?: Buffer;
  readonly passphrase?: string;
}

export function readClientIdentity(
  input: TlsInput,
  context: StepContext,
  onHalfPair: (givenKey: string) => void,
): ClientIdentity | undefined {
  const { tls_client_pfx: path, tls_client_passphrase: passphrase } = input;
  const cert = readPem(input, 'tls_client_cert', context);
  const key = readPem(input, 'tls_client_key', context);
  if (path && (cert || key)) {
    throw new InputError('give tls_client_pfx, or tls_client_cert and tls_client_key, not both', 'tls_client_pfx');
  }
  if (path) return { pfx: readPfx(path, context), passphrase };
  if (cert && key) return { cert, key, passphrase };
  if (cert || key) onHalfPair(cert ? 'tls_client_cert' : 'tls_client_key');
  return undefined;
}

/** Builds a context, and says in plain words why the client's identity in it cannot be used. */
export function createContext(options: SecureContextOptions & ClientIdentity): SecureContext {
  try {
    return createSecureContext(options);
  } catch (error) {
    throw options.pfx ? explainPfxError(error, options) : explainPairError(error, options);
  }
}

/** Checks an identity, and gives a PFX file its `cert` too, by which step types tell that there is one. */
export function checkClientIdentity(identity: ClientIdentity): ClientIdentity {
  const secureContext = createContext(identity);
  if (identity.cert) return identity;
  const unconnected = new TLSSocket(new Socket(), { secureContext });
  const cert = unconnected.getX509Certificate()?.toString();
  unconnected.destroy();
  return { ...identity, cert };
}

function readPfx(path: string, { workdir }: StepContext): Buffer {
  try {
    return readWhole(resolve(workdir, path));
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`, 'tls_client_pfx');
  }
}

function explainPfxError(error: unknown, { passphrase }: ClientIdentity): InputError {
  const message = messageOf(error);
  if (/mac verify/i.test(message)) return lockedError('tls_client_pfx', passphrase);
  const reason = /unsupported/i.test(message)
    ? 'it uses a cipher that Node no longer has; export it again with AES'
    : `it is not a PFX file with a certificate and its key (${message})`;
  return new InputError(`tls_client_pfx cannot be used: ${reason}`, 'tls_client_pfx');
}

function explainPairError(error: unknown, { key, passphrase }: ClientIdentity): InputError {
  if (codeOf(error) === 'ERR_OSSL_X509_KEY_VALUES_MISMATCH') {
    return new InputError('tls_client_key cannot be used: it is not the key of tls_client_cert', 'tls_client_key');
  }
  if (key?.includes('ENCRYPTED') && !opens(key, passphrase)) return lockedError('tls_client_key', passphrase);
  return new InputError(`the client certificate or its key cannot be used: ${messageOf(error)}`, 'tls_client_cert');
}

/** OpenSSL has several errors for a wrong passphrase, by what the key decrypts to. */
function opens(key: string, passphrase: string | undefined): boolean {
  try {
    createSecureContext({ key, passphrase });
    return true;
  } catch {
    return false;
  }
}

function lockedError(name: string, passphrase: string | undefined): InputError {
  if (passphrase) return new InputError(`tls_client_passphrase does not open ${name}`, 'tls_client_passphrase');
  return new InputError(`${name} is encrypted, and needs tls_client_passphrase`, name);
}
