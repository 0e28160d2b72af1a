// The program that talks to ODBC drivers. It is a process of its own because a call into a driver cannot be cut
// short, keeps its process from ending, and takes that process along when the driver crashes.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Odbc from 'odbc';
import { codeOf, messageOf } from '../../src/support/errors.ts';
import type { Refusal } from '../shared/database/host/messages.ts';
import { serve } from '../shared/database/host/serve.ts';
import { type Argument, type Cell, type Table, UNUSABLE } from './messages.ts';

let connection: Odbc.Connection | undefined;

process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
serve({ open, query, close: () => connection?.close(), explain });

function explain(error: unknown): Refusal {
  const { odbcErrors = [] } = error as Partial<Odbc.NodeOdbcError>;
  const message = odbcErrors.map((one) => one.message.trim()).join('; ') || messageOf(error);
  const isMistake = message.includes('The number of parameter markers');
  return { message, details: { code: odbcErrors[0]?.state ?? codeOf(error), isMistake } };
}

async function open(connectionString: string): Promise<void> {
  // Rows as lists keep the order of their columns, whatever those are called.
  const options = { connectionString, fetchArray: true };
  connection = await loadPackage().connect(options);
}

async function query(sql: string, args: readonly Argument[]): Promise<Table> {
  if (!connection) throw new Error('the database is not open');
  // The package binds more kinds of value than its types admit.
  const result = await connection.query<Cell[]>(sql, args as string[]);
  const columns = result.columns.map(({ name, dataType, columnSize }) => ({ name, dataType, columnSize }));
  return { columns, rows: [...result] };
}

/** From where the runner finds optional packages: the user's project, or else beside Krait. */
function loadPackage(): typeof Odbc {
  const require = createRequire(import.meta.url);
  try {
    return require(require.resolve('odbc', { paths: [process.cwd(), join(import.meta.dirname, '..')] }));
  } catch (error) {
    throw Object.assign(new Error(messageOf(error).split('\n')[0]), { code: UNUSABLE });
  }
}
