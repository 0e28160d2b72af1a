import type { StepContext } from '../../../src/contract/executor.ts';
import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import type { Database } from '../database.ts';
import { MysqlConnection } from './connection.ts';
import { readSettings } from './settings.ts';

export function resolveDatabase(dsn: string, context: StepContext): Database {
  const settings = readSettings(dsn.trim(), context);
  const { socketPath, host, port, connectTimeoutMs, queryTimeoutMs, timeZone } = settings;
  return {
    dialect: 'mysql',
    label: `MySQL at ${socketPath ?? formatHostAndPort({ host, port })}`,
    connectTimeoutMs,
    queryTimeoutMs,
    timeZone,
    createConnection: () => new MysqlConnection(settings),
  };
}
