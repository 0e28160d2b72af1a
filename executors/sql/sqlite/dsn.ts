import { resolve } from 'node:path';
import { badDsn, splitAtFirst } from '../dsn.ts';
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

/** As in Venom, a relative path starts at the working directory, not at the suite. */
export function locationOf(dsn: string, cwd: string): Location {
  const [path, query] = splitAtFirst(dsn, '?');
  if (/^(?!file:)\w{2,}:\/\//.test(path)) throw badDsn('expected a path, a file: URI or :memory:');
  const pragmas = [...DEFAULT_PRAGMAS, ...[...new URLSearchParams(query)].flatMap(pragmasFor)];
  if (path.startsWith('file:')) return { filename: dsn, pragmas };
  return { filename: path === '' || path === ':memory:' ? ':memory:' : resolve(cwd, path), pragmas };
}

function pragmasFor([parameter, value]: [string, string]): string[] {
  if (parameter === '_pragma') return [value];
  const [pragma] = PRAGMAS.find(([name, short]) => parameter === `_${name}` || parameter === short) ?? [];
  if (pragma === undefined) return [];
  if (!/^-?\w+$/.test(value)) throw badDsn(`${parameter} must be a word or a number`);
  return [`${pragma} = ${value}`];
}
