import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { StepContext } from '../../../src/contract/executor.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import { pickOneOf, readPem } from '../dsn-parameters.ts';
import type { Keywords } from './dsn.ts';
import { SSL_MODES } from './other-clients.ts';

const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;

export const TLS_KEYWORDS = [
  ...['sslmode', 'sslcert', 'sslkey', 'sslpassword', 'sslrootcert', 'sslcrl', 'sslinline', 'sslsni', 'sslcompression'],
  ...['sslnegotiation', 'ssl_min_protocol_version', 'ssl_max_protocol_version'],
];

export interface Tls {
  /** Whether to go on in the clear when the server has no TLS. */
  readonly isOptional: boolean;
  readonly negotiation: 'postgres' | 'direct';
  options(): ConnectionOptions;
}

export function tlsOf(keywords: Keywords, context: StepContext): Tls | undefined {
  const mode = readMode(keywords);
  if (mode === 'disable') return undefined;
  const [minVersion, maxVersion] = ['ssl_min_protocol_version', 'ssl_max_protocol_version'].map((keyword) => {
    const version = keywords.get(keyword);
    return version ? pickOneOf(keyword, version, VERSIONS) : undefined;
  });
  const revocations = keywords.get('sslcrl');
  return {
    isOptional: mode === 'allow' || mode === 'prefer',
    negotiation: pickOneOf('sslnegotiation', keywords.get('sslnegotiation') ?? 'postgres', ['postgres', 'direct']),
    options: () => ({
      minVersion,
      maxVersion,
      crl: revocations && readPem('sslcrl', revocations, context),
      ...readVerification(mode, keywords, context),
      ...readClientCertificate(keywords, context),
    }),
  };
}

/** `sslrootcert=system` asks for a check of the server, which libpq lets no weaker mode undo. */
function readMode(keywords: Keywords): string {
  const mode = pickOneOf('sslmode', keywords.get('sslmode') ?? '', SSL_MODES);
  const isUnchecked = mode !== 'disable' && !mode.startsWith('verify-');
  return isUnchecked && keywords.get('sslrootcert') === 'system' ? 'verify-full' : mode;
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
    passphrase: keywords.get('sslpassword'),
  };
}
