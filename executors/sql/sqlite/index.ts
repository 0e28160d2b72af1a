import type { StepContext } from '../../../src/contract/executor.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import type { Database } from '../database.ts';
import { splitAtFirst } from '../dsn.ts';
import { SqliteConnection } from './connection.ts';
import { locationOf } from './dsn.ts';

export function resolveDatabase(dsn: string, context: StepContext): Database {
  if (dsn === '') context.warn('there is no dsn, so the step gets an empty database in memory', 'dsn');
  const location = locationOf(dsn, context.cwd);
  const [path] = splitAtFirst(location.filename, '?');
  return {
    dialect: 'sqlite',
    label: `SQLite at ${path}`,
    connectTimeoutMs: DEFAULT_CONNECT_TIMEOUT_MS,
    createConnection: () => new SqliteConnection(location, context),
  };
}
