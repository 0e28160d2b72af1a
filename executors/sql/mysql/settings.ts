import mysql, { type ConnectionOptions } from 'mysql2';
import type { StepContext } from '../../../src/contract/executor.ts';
import { parseDuration } from '../../../src/values/duration.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import type { Address } from '../database.ts';
import { badDsn, parseSwitch } from '../dsn.ts';
import { MIGRATIONS_TABLE, refuseUnknownSecurity } from '../dsn-parameters.ts';
import { isKnownZone } from '../zones.ts';
import { type MysqlDsn, parseDsn } from './dsn.ts';
import { isTlsParameter, readTls } from './tls.ts';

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

/** The parameters of Go's driver, and those of others that ask for what is so anyway. Every other one is a system variable, such as `sql_mode`. */
const CLIENT_PARAMETERS = new Set([
  ...['allowAllFiles', 'allowCleartextPasswords', 'allowFallbackToPlaintext', 'allowNativePasswords'],
  ...['allowOldPasswords', 'charset', 'checkConnLiveness', 'clientFoundRows', 'collation', 'columnsWithAlias'],
  ...['interpolateParams', 'loc', 'maxAllowedPacket', 'multiStatements', 'parseTime', 'readTimeout'],
  ...['rejectReadOnly', 'timeout', 'writeTimeout', 'useUnicode', 'allowPublicKeyRetrieval', MIGRATIONS_TABLE],
]);

export function readSettings({ dsn: text, runsScripts = false }: Address, context: StepContext): Settings {
  const written = parseDsn(text.trim());
  const parameters = new Map([['multiStatements', String(runsScripts)], ...written.parameters]);
  const dsn = { ...written, parameters };
  const tls = readTls(parameters, context);
  return {
    ...dsn,
    options: { ...optionsOf(dsn), ssl: tls?.options },
    isTlsOptional: tls?.isOptional || isOn('allowFallbackToPlaintext', parameters),
    connectTimeoutMs: durationOf('timeout', parameters) ?? DEFAULT_CONNECT_TIMEOUT_MS,
    queryTimeoutMs: durationOf('readTimeout', parameters),
    parsesTime: isOn('parseTime', parameters),
    prefixesTable: isOn('columnsWithAlias', parameters),
    timeZone: timeZoneOf(parameters),
    setup: setupOf(parameters),
  };
}

function optionsOf({ host, port, user, password, database, parameters }: MysqlDsn) {
  return {
    host,
    port,
    user,
    password,
    database,
    charset: charsetOf(parameters),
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
  return parseSwitch(name, parameters.get(name) ?? 'false');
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

/** The SET for the DSN's system variables. As in Go's driver, a value is SQL, so text needs its quotes. */
function setupOf(parameters: DsnParameters): string | undefined {
  const variables = [...parameters].filter(([name]) => !CLIENT_PARAMETERS.has(name) && !isTlsParameter(name));
  refuseUnknownSecurity(variables.map(([name]) => name));
  if (variables.length === 0) return undefined;
  return `SET ${variables.map(([name, value]) => `${name} = ${value}`).join(', ')}`;
}
