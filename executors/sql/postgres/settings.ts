import { userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import type { StepContext } from '../../../src/contract/executor.ts';
import { hideUnlessCommon } from '../../../src/net/passwords.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import { parsePort, parseSeconds } from '../dsn.ts';
import { type Keywords, keywordsOf } from './dsn.ts';
import { readPasswordFile } from './password-file.ts';
import { type Tls, tlsOf } from './tls.ts';

export interface Settings {
  readonly host: string;
  readonly port: number;
  readonly socketPath?: string;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly tls?: Tls;
  readonly connectTimeoutMs: number;
  /** What the server is told when the session starts, and what a reset goes back to. */
  readonly startup: Record<string, string>;
}

/** The keywords that the client reads. Every other one is a setting of the server, such as `search_path`. */
const CLIENT_KEYWORDS = new Set([
  ...['host', 'port', 'dbname', 'password', 'passfile', 'connect_timeout', 'fallback_application_name'],
  ...['sslmode', 'sslcert', 'sslkey', 'sslrootcert', 'sslinline', 'sslsni'],
  ...['binary_parameters', 'disable_prepared_binary_result', 'krbsrvname', 'krbspn'],
]);

/** These settings keep the text of cells in one form, whatever the server's defaults are. */
const OUTPUT_FORMAT = { client_encoding: 'UTF8', datestyle: 'ISO, MDY' };

export function readSettings(dsn: string, context: StepContext): Settings {
  const keywords = keywordsOf(dsn, context.env);
  const host = keywords.get('host') || 'localhost';
  const port = parsePort(keywords.get('port'), 5432);
  const user = keywords.get('user') || userInfo().username;
  const database = keywords.get('dbname') || user;
  const isSocket = host.startsWith('/');
  const password = findPassword(keywords, [isSocket ? 'localhost' : host, String(port), database, user], context);
  // The password may come from PGPASSWORD or a password file, where the runner does not look.
  hideUnlessCommon(password, context.hide);
  const timeout = keywords.get('connect_timeout');
  return {
    host,
    port,
    socketPath: isSocket ? join(host, `.s.PGSQL.${port}`) : undefined,
    user,
    password,
    database,
    tls: isSocket ? undefined : tlsOf(keywords, context),
    connectTimeoutMs: timeout ? parseSeconds('connect_timeout', timeout) : DEFAULT_CONNECT_TIMEOUT_MS,
    startup: { ...serverSettings(keywords), ...OUTPUT_FORMAT, user, database },
  };
}

function findPassword(keywords: Keywords, entry: readonly string[], { cwd, env }: StepContext): string {
  const file = resolve(cwd, keywords.get('passfile') || join(env.HOME ?? '', '.pgpass'));
  return keywords.get('password') ?? readPasswordFile(file, entry) ?? '';
}

function serverSettings(keywords: Keywords): Record<string, string> {
  const fallbackName = keywords.get('fallback_application_name');
  const written = Object.fromEntries([...keywords].filter(([keyword]) => !CLIENT_KEYWORDS.has(keyword)));
  return fallbackName ? { application_name: fallbackName, ...written } : written;
}
