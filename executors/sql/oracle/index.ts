import type { StepContext } from '../../../src/contract/executor.ts';
import type { Address, Database } from '../database.ts';
import { warnOfIgnored } from '../dsn-parameters.ts';
import { OracleConnection } from './connection.ts';
import { parseDsn } from './dsn.ts';
import type { Oracledb } from './oracledb.ts';

export function resolveDatabase({ dsn }: Address, context: StepContext): Database {
  const oracledb = context.loadPeer('oracledb') as Oracledb;
  const { address, connectTimeoutMs, login, ignored } = parseDsn(dsn.trim(), oracledb);
  warnOfIgnored(ignored, context);
  return {
    dialect: 'oracle',
    label: `Oracle at ${address}`,
    connectTimeoutMs,
    createConnection: () => new OracleConnection(oracledb, login),
  };
}
