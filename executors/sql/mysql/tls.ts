import type { SslOptions } from 'mysql2';
import type { StepContext } from '../../../src/contract/executor.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import { parseBoolean } from '../../../src/values/text.ts';
import { badDsn } from '../dsn.ts';
import { readPem } from '../dsn-parameters.ts';
import type { MysqlDsn } from './dsn.ts';

/** From the weakest to the strictest. The first only waives a demand, and leaves open whether there is TLS. */
const MODES = ['waived', 'off', 'preferred', 'required', 'verify-ca', 'verify-identity'] as const;
type Mode = (typeof MODES)[number];

/** What each client's parameter asks for. Names and values are as `simplify` leaves them. */
const REQUESTS: Record<string, Record<string, Mode>> = {
  tls: { true: 'verify-identity', false: 'off', 'skip-verify': 'required', preferred: 'preferred' },
  sslmode: {
    ...{ disabled: 'off', disable: 'off', preferred: 'preferred', prefer: 'preferred' },
    ...{ required: 'required', require: 'required', trust: 'required' },
    ...{ 'verify-ca': 'verify-ca', 'verify-identity': 'verify-identity', 'verify-full': 'verify-identity' },
  },
  ssl: { true: 'required', false: 'off', '{"rejectunauthorized":true}': 'verify-identity' },
  usessl: { true: 'required', false: 'off' },
  requiressl: { true: 'required', false: 'waived' },
  sslaccept: { strict: 'verify-identity', 'accept-invalid-certs': 'required' },
  verifyservercertificate: { true: 'verify-ca', false: 'waived' },
  sslverifycert: { true: 'verify-ca', false: 'waived' },
  sslverifyidentity: { true: 'verify-identity', false: 'waived' },
};

const FILES = ['sslca', 'sslcert', 'sslkey'];

export interface Tls {
  readonly options: SslOptions;
  /** Whether to go on in the clear when the server has no TLS. */
  readonly isOptional: boolean;
}

export function isTlsParameter(name: string): boolean {
  return Object.hasOwn(REQUESTS, simplify(name)) || FILES.includes(simplify(name));
}

/** Of several requests, the strictest counts, so that none is answered with less than it asks for. */
export function readTls(parameters: MysqlDsn['parameters'], context: StepContext): Tls | undefined {
  const { ca, cert, key } = readFiles(parameters, context);
  const asked = [...parameters].flatMap(([name, value]) => readRequest(name, value) ?? []);
  // As for MySQL's own client, a certificate is a request too.
  if (ca !== undefined && asked.length === 0) asked.push('verify-ca');
  if ((ca ?? cert) !== undefined && !asked.includes('off') && !asked.includes('preferred')) asked.push('required');
  const mode = MODES.findLast((one) => asked.includes(one)) ?? 'off';
  if (mode === 'off' || mode === 'waived') return undefined;

  const verification = mode.startsWith('verify')
    ? { ca: ca ?? trustedAuthorities(context.env), rejectUnauthorized: true, verifyIdentity: mode !== 'verify-ca' }
    : { rejectUnauthorized: false };
  return { options: { ...verification, cert, key }, isOptional: mode === 'preferred' };
}

function readRequest(name: string, value: string): Mode | undefined {
  if (!Object.hasOwn(REQUESTS, simplify(name)) || (name === 'tls' && value === '')) return undefined;
  const modes = new Map(Object.entries(REQUESTS[simplify(name)] ?? {}));
  const mode = modes.get(String(parseBoolean(value) ?? value.toLowerCase().replaceAll('_', '-')));
  if (!mode) throw badDsn(`${name} must be one of ${[...modes.keys()].join(', ')}`);
  return mode;
}

function readFiles(parameters: MysqlDsn['parameters'], context: StepContext) {
  const [ca, cert, key] = FILES.map((file) => {
    const [name, path] = [...parameters].find(([written]) => simplify(written) === file) ?? [];
    return name && path ? readPem(name, path, context) : undefined;
  });
  // Prisma's sslcert, which comes without a key, is that of the authority.
  return key === undefined ? { ca: ca ?? cert } : { ca, cert, key };
}

/** `ssl-mode`, `ssl_mode` and `sslMode` are one, and so are golang-migrate's `x-tls-ca` and `ssl-ca`. */
function simplify(name: string): string {
  return name
    .replace(/^x-tls-/, 'ssl')
    .replace(/[-_]/g, '')
    .toLowerCase();
}
