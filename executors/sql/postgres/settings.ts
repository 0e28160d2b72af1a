import { userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import type { StepContext } from '../../../src/contract/executor.ts';
import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import { hideUnlessCommon } from '../../../src/net/passwords.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import { badDsn, parsePort, parseSeconds, parseSwitch } from '../dsn.ts';
import { MIGRATIONS_TABLE, pickOneOf, refuseUnknownSecurity } from '../dsn-parameters.ts';
import { type Keywords, keywordsOf } from './dsn.ts';
import { readPasswordFile } from './password-file.ts';
import { TLS_KEYWORDS, type Tls, tlsOf } from './tls.ts';

/** One of the servers that an address names. */
export interface Server {
  readonly host: string;
  /** The IP address to connect to, in place of looking the host up. */
  readonly address?: string;
  readonly port: number;
  readonly socketPath?: string;
  readonly password: string;
  readonly tls?: Tls;
}

const TARGETS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'] as const;
const DEMANDS = ['disable', 'prefer', 'require'] as const;

export interface Settings {
  /** They are tried in order. */
  readonly servers: readonly Server[];
  readonly target: (typeof TARGETS)[number];
  readonly channelBinding: (typeof DEMANDS)[number];
  readonly user: string;
  /** For each server. */
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs?: number;
  readonly keepAlive: boolean;
  readonly keepAliveIdleMs?: number;
  readonly schema?: string;
  readonly migrationsTable?: string;
  /** What the server is told when the session starts, and what a reset goes back to. */
  readonly startup: Record<string, string>;
}

/** The keywords that the client reads. Every other one is a setting of the server, such as `search_path`. */
const CLIENT_KEYWORDS = new Set([
  ...['host', 'hostaddr', 'port', 'dbname', 'password', 'passfile', 'fallback_application_name', 'schema'],
  ...['connect_timeout', 'socket_timeout', 'target_session_attrs', 'channel_binding', 'gssencmode', MIGRATIONS_TABLE],
  ...['keepalives', 'keepalives_idle', ...TLS_KEYWORDS],
  // These tune what no result depends on.
  ...['keepalives_interval', 'keepalives_count', 'tcp_user_timeout', 'load_balance_hosts', 'loadbalancehosts'],
  ...['binary_parameters', 'disable_prepared_binary_result', 'krbsrvname', 'krbspn', 'gsslib', 'gssdelegation'],
]);

/** libpq's keywords that choose the server or restrict the login, and so must not wait for the server to refuse them. */
const UNSUPPORTED = ['service', 'require_auth', 'requirepeer'];

/** These settings keep the text of cells in one form, whatever the server's defaults are. */
const OUTPUT_FORMAT = { client_encoding: 'UTF8', datestyle: 'ISO, MDY' };

export function readSettings(dsn: string, context: StepContext): Settings {
  const keywords = keywordsOf(dsn, context.env);
  refuseUnsupported(keywords);
  const user = keywords.get('user') || userInfo().username;
  const database = keywords.get('dbname') || user;
  const readTime = (keyword: string) => {
    const seconds = keywords.get(keyword);
    return seconds ? parseSeconds(keyword, seconds) : undefined;
  };
  return {
    servers: readServers(keywords, [database, user], context),
    target: pickOneOf('target_session_attrs', keywords.get('target_session_attrs') || 'any', TARGETS),
    channelBinding: pickOneOf('channel_binding', keywords.get('channel_binding') || 'disable', DEMANDS),
    user,
    connectTimeoutMs: readTime('connect_timeout') ?? DEFAULT_CONNECT_TIMEOUT_MS,
    queryTimeoutMs: readTime('socket_timeout'),
    keepAlive: parseSwitch('keepalives', keywords.get('keepalives') || 'true'),
    keepAliveIdleMs: readTime('keepalives_idle'),
    schema: keywords.get('schema'),
    migrationsTable: keywords.get(MIGRATIONS_TABLE),
    startup: { ...serverSettings(keywords), ...OUTPUT_FORMAT, user, database },
  };
}

function refuseUnsupported(keywords: Keywords): void {
  refuseUnknownSecurity([...keywords.keys()].filter((keyword) => !CLIENT_KEYWORDS.has(keyword)));
  const unsupported = UNSUPPORTED.find((keyword) => keywords.has(keyword));
  if (unsupported) throw badDsn(`${unsupported} is not supported`);
  if (pickOneOf('gssencmode', keywords.get('gssencmode') || 'disable', DEMANDS) === 'require') {
    throw badDsn('gssencmode=require is not supported, since there is no Kerberos');
  }
}

function readServers(keywords: Keywords, login: readonly string[], context: StepContext): Server[] {
  const [addresses = [], ports = []] = ['hostaddr', 'port'].map((keyword) => keywords.get(keyword)?.split(','));
  const hosts = (keywords.get('host') || addresses.join()).split(',');
  if (ports.length > 1 && ports.length !== hosts.length) throw badDsn('give one port, or one for each host');
  if (addresses.length > 0 && addresses.length !== hosts.length) throw badDsn('give one hostaddr for each host');
  return hosts.map((written, index) => {
    const host = written || 'localhost';
    const address = addresses[index] || undefined;
    const port = parsePort(ports[index] ?? ports[0], 5432);
    const isSocket = host.startsWith('/') && !address;
    const password = findPassword(keywords, [isSocket ? 'localhost' : host, String(port), ...login], context);
    // The password may come from PGPASSWORD or a password file, where the runner does not look.
    hideUnlessCommon(password, context.hide);
    if (isSocket) return { host, port, password, socketPath: join(host, `.s.PGSQL.${port}`) };
    return { host, address, port, password, tls: tlsOf(keywords, context) };
  });
}

export function describeServer({ socketPath, address, host, port }: Server): string {
  return socketPath ?? formatHostAndPort({ host: address ?? host, port });
}

function findPassword(keywords: Keywords, entry: readonly string[], { cwd, env }: StepContext): string {
  const file = resolve(cwd, keywords.get('passfile') || join(env.HOME ?? '', '.pgpass'));
  return keywords.get('password') ?? readPasswordFile(file, entry) ?? '';
}

function serverSettings(keywords: Keywords): Record<string, string> {
  const fallbackName = keywords.get('fallback_application_name');
  const written = Object.fromEntries([...keywords].filter(([keyword]) => !CLIENT_KEYWORDS.has(keyword)));
  const schema = keywords.get('schema');
  if (schema && written.search_path) throw badDsn('give schema or search_path, not both');
  if (schema) written.search_path = `"${schema.replaceAll('"', '""')}"`;
  return fallbackName ? { application_name: fallbackName, ...written } : written;
}
