import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';

// Node trusts only its own list. Venom trusts the machine's, which is where companies add their authority.
const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

/** The certificate authorities that every TLS connection trusts, as PEM texts. */
export function trustedAuthorities(env: Readonly<Record<string, string | undefined>>): string[] {
  const isFile = (path: string | undefined): path is string => path !== undefined && existsSync(path);
  const system = [env.SSL_CERT_FILE, ...SYSTEM_BUNDLES].find(isFile);
  const extra = [system, env.NODE_EXTRA_CA_CERTS].filter(isFile).map((path) => readFileSync(path, 'utf8'));
  return system === undefined ? [...rootCertificates, ...extra] : extra;
}
