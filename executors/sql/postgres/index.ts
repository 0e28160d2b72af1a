import type { StepContext } from '../../../src/contract/executor.ts';
import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import type { Database } from '../database.ts';
import { PostgresConnection } from './connection.ts';
import { readSettings } from './settings.ts';

export function resolveDatabase(dsn: string, context: StepContext): Database {
  const settings = readSettings(dsn.trim(), context);
  return {
    dialect: 'postgres',
    label: `PostgreSQL at ${settings.socketPath ?? formatHostAndPort(settings)}`,
    connectTimeoutMs: settings.connectTimeoutMs,
    createConnection: () => new PostgresConnection(settings),
  };
}
