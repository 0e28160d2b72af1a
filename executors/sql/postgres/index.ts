import type { StepContext } from '../../../src/contract/executor.ts';
import type { Address, Database } from '../database.ts';
import { PostgresConnection } from './connection.ts';
import { describeServer, readSettings } from './settings.ts';

export function resolveDatabase({ dsn }: Address, context: StepContext): Database {
  const settings = readSettings(dsn.trim(), context);
  const { servers, connectTimeoutMs, queryTimeoutMs, schema, migrationsTable } = settings;
  return {
    dialect: 'postgres',
    label: `PostgreSQL at ${servers.map(describeServer).join(' or ')}`,
    // Of several servers, each is given its own time.
    connectTimeoutMs: servers.length === 1 ? connectTimeoutMs : 0,
    queryTimeoutMs,
    schema,
    migrationsTable,
    createConnection: () => new PostgresConnection(settings),
  };
}
