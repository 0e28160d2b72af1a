// The program that runs SQLite for a step. It is a process of its own because libsql blocks its thread until a
// query ends, which only a kill can cut short, and aborts the whole process on text that is not UTF-8.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import type Libsql from 'libsql';
import { codeOf, InstallationError, messageOf } from '../../../src/support/errors.ts';
import { lazyPackage } from '../../../src/support/lazy.ts';
import type { Remark } from '../../shared/database/answer.ts';
import { DatabaseError } from '../../shared/database/errors.ts';
import { NO_ROWS, type Refusal } from '../../shared/database/host/messages.ts';
import { serve } from '../../shared/database/host/serve.ts';
import { statementsIn } from '../statements.ts';
import { execute } from './execute.ts';
import type { Cell, Location, Table } from './messages.ts';

/** Ends this process if the runner is killed during an endless query, which blocks the main thread from noticing. */
const WATCHDOG = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 500)`;

const libsql = lazyPackage<typeof Libsql>('libsql');

/** How many statements of the current query have run. */
let statementsDone = 0;

new Worker(WATCHDOG, { eval: true, execArgv: [] }).unref();
serve({ open, query, close, toRefusal });

function toRefusal(error: unknown): Refusal {
  if (error instanceof DatabaseError) return { message: error.message, details: { ...error.details, statementsDone } };
  if (error instanceof InstallationError) return { message: error.message, details: { isMistake: true } };
  const isUnopenable = messageOf(error).startsWith('ConnectionFailed');
  const code = isUnopenable ? 'SQLITE_CANTOPEN' : codeOf(error);
  const message = isUnopenable ? 'the file cannot be opened or created' : messageOf(error);
  return { message: code ? `${message} (${code})` : message, details: { code, statementsDone } };
}

function open({ filename, pragmas }: Location): Libsql.Database {
  const database = new (libsql())(filename).defaultSafeIntegers(true);
  for (const pragma of pragmas) query(database, `PRAGMA ${pragma}`, []);
  return database;
}

/** As in Venom, the rows are those of the last statement. */
function query(database: Libsql.Database, sql: string, parameters: readonly (Cell | null)[]): Table {
  statementsDone = 0;
  const statements = statementsIn(sql, 'sqlite');
  if (parameters.length > 0 && statements.length !== 1) {
    throw new DatabaseError('a query with args must be one statement', { isMistake: true });
  }
  let table: Table = NO_ROWS;
  let affected = 0;
  const remarks: Remark[] = [];
  for (const { start, end } of statements) {
    table = execute(database, sql.slice(start, end), parameters);
    affected += table.affected ?? 0;
    remarks.push(...(table.remarks ?? []));
    statementsDone++;
  }
  return { ...table, affected, remarks, leavesTransactionOpen: database.inTransaction };
}

async function close(database: Libsql.Database): Promise<void> {
  if (database.inTransaction) database.exec('ROLLBACK');
  database.close();
  // libsql keeps the file and its locks until the last statement has been collected.
  collectGarbage();
  await nextTurn();
}

/** The single executable takes no flags for Node, so `gc` is exposed from within. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}
