import type { StepContext } from '../../../src/contract/executor.ts';
import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import type { Address, Database } from '../database.ts';
import { MIGRATIONS_TABLE } from '../dsn-parameters.ts';
import { MysqlConnection } from './connection.ts';
import { readSettings } from './settings.ts';

export function resolveDatabase(address: Address, context: StepContext): Database {
  const settings = readSettings(address, context);
  const { socketPath, host, port, connectTimeoutMs, queryTimeoutMs, timeZone } = settings;
  return {
    dialect: 'mysql',
    label: `MySQL at ${socketPath ?? formatHostAndPort({ host, port })}`,
    connectTimeoutMs,
    queryTimeoutMs,
    timeZone,
    migrationsTable: settings.parameters.get(MIGRATIONS_TABLE),
    createConnection: () => new MysqlConnection(settings),
  };
}
