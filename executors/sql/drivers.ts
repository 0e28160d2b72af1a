import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Database, Dialect } from './database.ts';

type Driver = () => Promise<{ resolveDatabase(dsn: string, context: StepContext): Database }>;

const DRIVERS: Record<Dialect, Driver> = {
  postgres: () => import('./postgres/index.ts'),
  mysql: () => import('./mysql/index.ts'),
  sqlite: () => import('./sqlite/index.ts'),
  oracle: () => import('./oracle/index.ts'),
};

const DIALECTS: ReadonlyMap<string, Dialect> = new Map([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['sqlite', 'sqlite'],
  ['sqlite3', 'sqlite'],
  ['oracle', 'oracle'],
]);

export const DRIVER_NAMES = [...DIALECTS.keys()];

/** Reads a DSN, and loads only the driver that it is for. */
export async function findDatabase(driver: string, dsn: string, context: StepContext): Promise<Database> {
  const dialect = DIALECTS.get(driver);
  if (!dialect) throw new InputError(`there is no driver named "${driver}"`);
  const { resolveDatabase } = await DRIVERS[dialect]();
  return resolveDatabase(dsn, context);
}
