import type { StepContext } from '../../../src/contract/executor.ts';
import type { Database } from '../database.ts';
import { OracleConnection } from './connection.ts';
import { parseDsn } from './dsn.ts';
import type { Oracledb } from './oracledb.ts';

export function resolveDatabase(dsn: string, context: StepContext): Database {
  const oracledb = context.loadPeer('oracledb') as Oracledb;
  const { address, connectTimeoutMs, login } = parseDsn(dsn.trim(), oracledb);
  return {
    dialect: 'oracle',
    label: `Oracle at ${address}`,
    connectTimeoutMs,
    createConnection: () => new OracleConnection(oracledb, login),
  };
}
