// The program that talks to ODBC drivers. It is a process of its own because a call into a driver cannot be cut
// short, keeps its process from ending, and takes that process along when the driver crashes.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Odbc from 'odbc';
import { codeOf, messageOf } from '../../src/support/errors.ts';
import type { Refusal } from '../shared/database/host/messages.ts';
import { serve } from '../shared/database/host/serve.ts';
import { type Argument, type Cell, PACKAGE_UNUSABLE, type Table } from './messages.ts';

serve({ open, query, close: (connection) => connection.close(), toRefusal });

function toRefusal(error: unknown): Refusal {
  const { odbcErrors = [] } = error as Partial<Odbc.NodeOdbcError>;
  const message = odbcErrors.map((one) => one.message.trim()).join('; ') || messageOf(error);
  const isMistake = message.includes('The number of parameter markers');
  return { message, details: { code: odbcErrors[0]?.state ?? codeOf(error), isMistake } };
}

function open(connectionString: string): Promise<Odbc.Connection> {
  // Rows as lists keep the order of their columns, whatever those are called.
  const options = { connectionString, fetchArray: true };
  return loadPackage().connect(options);
}

async function query(connection: Odbc.Connection, sql: string, args: readonly Argument[]): Promise<Table> {
  // The package binds more kinds of value than its types admit.
  const result = await connection.query<Cell[]>(sql, args as string[]);
  const columns = result.columns.map(({ name, dataType, columnSize }) => ({ name, dataType, columnSize }));
  // A driver gives -1 where it has no count, and may count the rows of a SELECT.
  const isRead = columns.length > 0 && !/^\s*(?:insert|update|delete|merge)\b/i.test(sql);
  return { columns, rows: [...result], affected: isRead ? 0 : Math.max(result.count, 0) };
}

/** Looks for the package where the runner looks for optional ones: in the user's project, or else beside Krait. */
function loadPackage(): typeof Odbc {
  const require = createRequire(import.meta.url);
  try {
    return require(require.resolve('odbc', { paths: [process.cwd(), join(import.meta.dirname, '..')] }));
  } catch (error) {
    throw Object.assign(new Error(messageOf(error).split('\n')[0]), { code: PACKAGE_UNUSABLE });
  }
}
