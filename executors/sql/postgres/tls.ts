import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { StepContext } from '../../../src/contract/executor.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import { describeFileError } from '../../../src/support/errors.ts';
import { badDsn } from '../dsn.ts';
import type { Keywords } from './dsn.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

export interface Tls {
  /** Whether to go on in the clear when the server has no TLS. */
  readonly isOptional: boolean;
  options(): ConnectionOptions;
}

export function tlsOf(keywords: Keywords, context: StepContext): Tls | undefined {
  const mode = keywords.get('sslmode') || 'require';
  if (!MODES.includes(mode)) throw badDsn(`sslmode must be one of ${MODES.join(', ')}`);
  if (mode === 'disable') return undefined;
  return {
    isOptional: mode === 'allow' || mode === 'prefer',
    options: () => ({ ...readVerification(mode, keywords, context), ...readClientCertificate(keywords, context) }),
  };
}

function readVerification(mode: string, keywords: Keywords, context: StepContext): ConnectionOptions {
  const root = keywords.get('sslrootcert');
  // As in libpq, `require` checks the chain if there is a root certificate to check it with.
  const hasRoot = root && (keywords.get('sslinline') === 'true' || existsSync(resolve(context.cwd, root)));
  if (!mode.startsWith('verify-') && !(mode === 'require' && hasRoot)) return { rejectUnauthorized: false };

  const ca = root && root !== 'system' ? readPem('sslrootcert', root, context) : trustedAuthorities(context.env);
  return mode === 'verify-full' ? { ca } : { ca, checkServerIdentity: () => undefined };
}

function readClientCertificate(keywords: Keywords, context: StepContext): ConnectionOptions {
  const inHome = (name: string) => join(context.env.HOME ?? '', '.postgresql', name);
  const certificate = keywords.get('sslcert') || inHome('postgresql.crt');
  if (!keywords.get('sslcert') && !existsSync(certificate)) return {};
  return {
    cert: readPem('sslcert', certificate, context),
    key: readPem('sslkey', keywords.get('sslkey') || inHome('postgresql.key'), context),
  };
}

function readPem(keyword: string, pathOrText: string, context: StepContext): string {
  if (pathOrText.includes('-----BEGIN')) {
    // The key may come from PGSSLKEY, where the runner does not look.
    if (keyword === 'sslkey') context.hide(pathOrText);
    return pathOrText;
  }
  try {
    return readFileSync(resolve(context.cwd, pathOrText), 'utf8');
  } catch (error) {
    throw badDsn(`cannot read the ${keyword} ${pathOrText}: ${describeFileError(error)}`);
  }
}
