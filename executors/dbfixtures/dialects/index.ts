import type { Database } from '../../sql/database.ts';
import type { Dialect } from './dialect.ts';
import { mysqlDialect } from './mysql.ts';
import { postgresDialect } from './postgres.ts';
import { sqliteDialect } from './sqlite.ts';

export type { Dialect };

export function dialectOf({ dialect, timeZone = 'UTC' }: Database): Dialect {
  if (dialect === 'mysql') return mysqlDialect(timeZone);
  return dialect === 'postgres' ? postgresDialect : sqliteDialect;
}
