import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Address, Database, Dialect } from './database.ts';
import { badDsn } from './dsn.ts';

type Driver = () => Promise<{ resolveDatabase(address: Address, context: StepContext): Database }>;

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

/** The first that matches tells the database. Go's MySQL form starts with a user, who may be called `sqlite`. */
const SIGNS: readonly (readonly [RegExp, Dialect])[] = [
  [/^(?:postgres(?:ql)?(?:\+\w+)?|pgx\d?):\/\/|^jdbc:postgresql:/, 'postgres'],
  [/^(?:jdbc:)?(?:mysql2?|mariadb)(?:\+\w+)?:\/\//, 'mysql'],
  [/^oracle(?:\+\w+)?:\/\/|^jdbc:oracle:/, 'oracle'],
  [/^(?:host|hostaddr|dbname|user|port|sslmode)\s*=/, 'postgres'],
  [/(?:^|@)(?:tcp[46]?|unix)\(.*\)\//, 'mysql'],
  [/^(?:jdbc:)?sqlite3?(?:\+\w+)?:(?!.*@)|^sqlite3?:\/|^file:(?!.*@)|^:memory:/, 'sqlite'],
];

/** `key` is the one under which the step names its database. It may be left out where the DSN says it. */
export function chooseDialect(key: string, name: string | undefined, dsn: string): Dialect {
  const [, evident] = SIGNS.find(([sign]) => sign.test(dsn.trim())) ?? [];
  const dialect = name ? DIALECTS.get(name) : evident;
  if (!dialect) throw new InputError(`the step needs "${key}", since its dsn does not say what database it is for`);
  if (evident && evident !== dialect) throw badDsn(`this is an address for ${evident}, and ${key} is ${name}`);
  return dialect;
}

/** Reads a DSN, and loads only the driver that it is for. */
export async function findDatabase(dialect: Dialect, address: Address, context: StepContext): Promise<Database> {
  const { resolveDatabase } = await DRIVERS[dialect]();
  return resolveDatabase(address, context);
}
