import type { StepContext } from '../../../src/contract/executor.ts';
import type { Database } from '../database.ts';
import { formatAddress } from '../dsn.ts';
import { MysqlConnection } from './connection.ts';
import { settingsOf } from './settings.ts';

export function databaseAt(dsn: string, context: StepContext): Database {
  const settings = settingsOf(dsn.trim(), context);
  const { socketPath, host, port, connectTimeoutMs, queryTimeoutMs, timeZone } = settings;
  return {
    dialect: 'mysql',
    label: `MySQL at ${socketPath ?? formatAddress(host, port)}`,
    connectTimeoutMs,
    queryTimeoutMs,
    timeZone,
    createConnection: () => new MysqlConnection(settings),
  };
}
