import type { StepContext } from '../../../src/contract/executor.ts';
import type { Database } from '../database.ts';
import { formatAddress } from '../dsn.ts';
import { PostgresConnection } from './connection.ts';
import { settingsOf } from './settings.ts';

export function databaseAt(dsn: string, context: StepContext): Database {
  const settings = settingsOf(dsn.trim(), context);
  return {
    dialect: 'postgres',
    label: `PostgreSQL at ${settings.socketPath ?? formatAddress(settings.host, settings.port)}`,
    connectTimeoutMs: settings.connectTimeoutMs,
    createConnection: () => new PostgresConnection(settings),
  };
}
