import type { Database } from '../../sql/database.ts';
import type { FixtureDialect } from './dialect.ts';
import { mysqlDialect } from './mysql.ts';
import { postgresDialect } from './postgres/index.ts';
import { sqliteDialect } from './sqlite.ts';

export function dialectOf({ dialect, timeZone = 'UTC' }: Database): FixtureDialect {
  if (dialect === 'mysql') return mysqlDialect(timeZone);
  return dialect === 'postgres' ? postgresDialect : sqliteDialect;
}
