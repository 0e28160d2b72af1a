import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isFolder } from '../../../src/files/glob.ts';
import { badDsn, splitAtFirst } from '../dsn.ts';
import { MIGRATIONS_TABLE, tunesAnotherClient } from '../dsn-parameters.ts';
import type { Location } from './messages.ts';

/** libsql turns foreign keys on, which SQLite does not. The busy timeout waits for a service that is writing. */
const DEFAULT_PRAGMAS = ['busy_timeout = 5000', 'foreign_keys = OFF'];

/** The parameters of mattn/go-sqlite3 that stand for a pragma, with their short forms. */
const PRAGMAS = Object.entries({
  auto_vacuum: '_vacuum',
  busy_timeout: '_timeout',
  cache_size: undefined,
  case_sensitive_like: '_cslike',
  defer_foreign_keys: '_defer_fk',
  foreign_keys: '_fk',
  ignore_check_constraints: undefined,
  journal_mode: '_journal',
  locking_mode: '_locking',
  query_only: undefined,
  recursive_triggers: '_rt',
  secure_delete: undefined,
  synchronous: '_sync',
});

/** SQLite reads these itself, but only from a `file:` URI. */
const URI_PARAMETERS = new Set(['mode', 'cache', 'immutable', 'vfs', 'nolock', 'psow']);
/** These tell Go's drivers how to lock and to write times, and Python's how to share a connection. */
const DRIVER_PARAMETERS = new Set(['_txlock', '_mutex', '_time_format', 'check_same_thread', 'uri', MIGRATIONS_TABLE]);

export interface SqliteDsn {
  readonly location: Location;
  readonly migrationsTable?: string;
  /** The parameters that have no effect. */
  readonly ignored: readonly string[];
}

/** As in Venom, a relative path starts at the working directory, not at the suite. */
export function parseDsn(dsn: string, cwd: string): SqliteDsn {
  const [written, query] = splitAtFirst(dsn, '?');
  const parameters = new URLSearchParams(query);
  const pragmas = [...DEFAULT_PRAGMAS];
  const forUri: string[] = [];
  const ignored: string[] = [];
  for (const [name, value] of parameters) {
    const pragma = toPragma(name, value);
    if (pragma !== undefined) pragmas.push(pragma);
    else if (URI_PARAMETERS.has(name)) forUri.push(`${name}=${encodeURIComponent(value)}`);
    else if (!DRIVER_PARAMETERS.has(name) && !tunesAnotherClient(name)) ignored.push(name);
  }
  const filename = toFilename(withoutScheme(written, cwd), forUri.join('&'), cwd);
  return { location: { filename, pragmas }, migrationsTable: parameters.get(MIGRATIONS_TABLE) ?? undefined, ignored };
}

function toFilename(path: string, query: string, cwd: string): string {
  if (path.startsWith('file:')) return query ? `${path}?${query}` : path;
  if (path === '' || path === ':memory:') return ':memory:';
  return query ? `${pathToFileURL(resolve(cwd, path))}?${query}` : resolve(cwd, path);
}

function withoutScheme(written: string, cwd: string): string {
  const [, driver, slashes, path] = /^(?:jdbc:)?sqlite3?(\+\w+)?:(\/\/\/?)?(.*)$/s.exec(written) ?? [];
  if (path === undefined) {
    if (/^(?!file:)[\w+]{2,}:\/\/|^jdbc:/.test(written)) throw badDsn('expected a path, a file: URI or :memory:');
    return written;
  }
  if (path.startsWith(':resource:')) throw badDsn('a database on a Java class path cannot be opened; give its path');
  const isPlain = slashes !== '///' || driver !== undefined || !/^[^./].*\//.test(path) || path.startsWith('file:');
  return isPlain ? path : chooseRoot(path, cwd);
}

/** After three slashes, SQLAlchemy has a relative path, and dbmate and golang-migrate an absolute one. */
function chooseRoot(path: string, cwd: string): string {
  const [only, ...others] = [...new Set([resolve(cwd, path), resolve('/', path)])].filter((one) =>
    isFolder(dirname(one)),
  );
  if (only !== undefined && others.length === 0) return only;
  throw badDsn(`this may mean ./${path} or /${path}; write the path alone`);
}

/** JDBC has the names of pragmas as they are. */
function toPragma(parameter: string, value: string): string | undefined {
  if (parameter === '_pragma') return value;
  const [pragma] = PRAGMAS.find(([name, short]) => [name, `_${name}`, short].includes(parameter)) ?? [];
  if (pragma === undefined) return undefined;
  if (!/^-?\w+$/.test(value)) throw badDsn(`${parameter} must be a word or a number`);
  return `${pragma} = ${value}`;
}
