import mysql, { type ConnectionOptions } from 'mysql2';
import type { StepContext } from '../../../src/contract/executor.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import { parseDuration } from '../../../src/values/duration.ts';
import { parseBoolean } from '../../../src/values/text.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import { badDsn } from '../dsn.ts';
import { isKnownZone } from '../zones.ts';
import { type MysqlDsn, parseDsn } from './dsn.ts';

type DsnParameters = MysqlDsn['parameters'];

export interface Settings extends MysqlDsn {
  readonly options: ConnectionOptions;
  readonly isTlsOptional: boolean;
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs?: number;
  readonly parsesTime: boolean;
  readonly prefixesTable: boolean;
  readonly timeZone: string;
  /** The statement that sets the DSN's system variables, if it has any. */
  readonly setup?: string;
}

/** The parameters of Go's driver. Every other one is a system variable, such as `sql_mode`. */
const CLIENT_PARAMETERS = new Set([
  ...['allowAllFiles', 'allowCleartextPasswords', 'allowFallbackToPlaintext', 'allowNativePasswords'],
  ...['allowOldPasswords', 'charset', 'checkConnLiveness', 'clientFoundRows', 'collation', 'columnsWithAlias'],
  ...['interpolateParams', 'loc', 'maxAllowedPacket', 'multiStatements', 'parseTime', 'readTimeout'],
  ...['rejectReadOnly', 'timeout', 'tls', 'writeTimeout'],
]);

export function readSettings(text: string, context: StepContext): Settings {
  const dsn = parseDsn(text);
  const { parameters } = dsn;
  return {
    ...dsn,
    options: optionsOf(dsn, context),
    isTlsOptional: parameters.get('tls') === 'preferred' || isOn('allowFallbackToPlaintext', parameters),
    connectTimeoutMs: durationOf('timeout', parameters) ?? DEFAULT_CONNECT_TIMEOUT_MS,
    queryTimeoutMs: durationOf('readTimeout', parameters),
    parsesTime: isOn('parseTime', parameters),
    prefixesTable: isOn('columnsWithAlias', parameters),
    timeZone: timeZoneOf(parameters),
    setup: setupOf(parameters),
  };
}

function optionsOf({ host, port, user, password, database, parameters }: MysqlDsn, context: StepContext) {
  return {
    host,
    port,
    user,
    password,
    database,
    charset: charsetOf(parameters),
    ssl: tlsOf(parameters, context),
    multipleStatements: isOn('multiStatements', parameters),
    enableCleartextPlugin: isOn('allowCleartextPasswords', parameters),
    // MySQL 8's default login needs the server's key when there is no TLS, and Go's driver asks for it.
    allowPublicKeyRetrieval: true,
    // mysql2's defaults would change how SQL is parsed and what ROW_COUNT() counts.
    flags: ['-IGNORE_SPACE', '-LOCAL_FILES', ...(isOn('clientFoundRows', parameters) ? [] : ['-FOUND_ROWS'])],
    // The server allows about 16,000 prepared statements for all its clients together.
    maxPreparedStatements: 100,
    connectTimeout: 0,
    rowsAsArray: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
  };
}

function isOn(name: string, parameters: DsnParameters): boolean {
  const value = parseBoolean(parameters.get(name) ?? 'false');
  if (value === undefined) throw badDsn(`${name} must be true or false`);
  return value;
}

function durationOf(name: string, parameters: DsnParameters): number | undefined {
  const parts = parameters.get(name)?.split(/(?<=[a-z])(?=\d)/);
  const total = parts?.reduce((sum, part) => sum + (parseDuration(part) ?? Number.NaN), 0);
  if (Number.isNaN(total)) throw badDsn(`${name} must be a time such as 500ms, 5s or 1m30s`);
  return total;
}

function timeZoneOf(parameters: DsnParameters): string {
  const name = parameters.get('loc') || 'UTC';
  if (name === 'Local') return new Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (!isKnownZone(name)) throw badDsn(`loc names no time zone: ${name}`);
  return name;
}

function charsetOf(parameters: DsnParameters): string {
  const names = (parameters.get('collation') ?? parameters.get('charset') ?? 'utf8mb4_general_ci').split(',');
  const known = names.find((name) => Object.hasOwn(mysql.Charsets, name.toUpperCase()));
  if (!known) throw badDsn(`unknown charset or collation: ${names.join(', ')}`);
  return known;
}

function tlsOf(parameters: DsnParameters, { env }: StepContext): ConnectionOptions['ssl'] {
  const mode = parameters.get('tls') || 'false';
  if (mode === 'skip-verify' || mode === 'preferred') return { rejectUnauthorized: false };
  const isVerified = parseBoolean(mode);
  if (isVerified === undefined) throw badDsn('tls must be true, false, skip-verify or preferred');
  return isVerified ? { ca: trustedAuthorities(env), rejectUnauthorized: true, verifyIdentity: true } : undefined;
}

/** The SET for the DSN's system variables. As in Go's driver, a value is SQL, so text needs its quotes. */
function setupOf(parameters: DsnParameters): string | undefined {
  const variables = [...parameters].filter(([name]) => !CLIENT_PARAMETERS.has(name));
  if (variables.length === 0) return undefined;
  return `SET ${variables.map(([name, value]) => `${name} = ${value}`).join(', ')}`;
}
