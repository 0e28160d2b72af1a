import { resolve } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import type { StepContext } from '../../../src/contract/executor.ts';
import { statOf } from '../../../src/files/glob.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import type { Address, Database } from '../database.ts';
import { splitAtFirst } from '../dsn.ts';
import { warnOfIgnored } from '../dsn-parameters.ts';
import { SqliteConnection } from './connection.ts';
import { parseDsn } from './dsn.ts';

export function resolveDatabase({ dsn }: Address, context: StepContext): Database {
  if (dsn.trim() === '') context.warn('there is no dsn, so the step gets an empty database in memory', 'dsn');
  const { location, migrationsTable, ignored } = parseDsn(dsn.trim(), context.cwd);
  warnOfIgnored(ignored, context);
  const [path] = splitAtFirst(location.filename, '?');
  return {
    dialect: 'sqlite',
    label: `SQLite at ${path}`,
    connectTimeoutMs: DEFAULT_CONNECT_TIMEOUT_MS,
    migrationsTable,
    isEmpty: isMissingOrEmpty(location.filename, context.cwd),
    createConnection: () => new SqliteConnection(location, context),
  };
}

function isMissingOrEmpty(filename: string, cwd: string): boolean {
  if (/:memory:|[?&](?:mode=memory|vfs=)/.test(filename)) return false;
  const [path] = splitAtFirst(filename, '?');
  const file = path.startsWith('file:') ? percentDecode(path.replace(/^file:(?:\/\/[^/]*)?/, '')) : path;
  return !statOf(resolve(cwd, file))?.size;
}
