import { defineExecutor, InputError, type Place, type StepContext, StepError } from '../../src/contract/executor.ts';
import { codeOf, messageOf } from '../../src/values/errors.ts';
import { ExactNumber } from '../../src/values/number.ts';
import type { Mapping, Scalar, Value } from '../../src/values/value.ts';
import { bytesCell, floatCell, integerCell, rowOf } from '../sql/cells.ts';
import { within } from '../sql/deadline.ts';
import { readFile } from '../sql/files.ts';
import { type SqlInput, inputSchema as sqlSchema } from '../sql/input.ts';
import { fitsInt64, toParameter } from '../sql/parameters.ts';
import { type DriverProcess, withDriver } from './drivers.ts';
import { type Argument, type Cell, UNUSABLE } from './messages.ts';

type Input = Omit<SqlInput, 'driver'>;

interface Query {
  readonly sql: string;
  readonly args: readonly Argument[];
  readonly place: Place;
}

const CONNECT_TIMEOUT_MS = 10_000;
const { driver: _, ...sharedKeys } = sqlSchema.properties ?? {};

export default defineExecutor<Input>({
  name: 'odbc',
  description: 'Runs SQL on any database that has an ODBC driver.',
  input: {
    type: 'object',
    required: ['dsn'],
    properties: {
      ...sharedKeys,
      dsn: { type: 'string', secret: 'address', description: 'A connection string: DSN=name, or Driver={name};…' },
    },
  },
  defaultAssertions: [],
  resultKeys: ['queries'],
  peers: () => ['odbc'],

  run(input, context) {
    const queries = queriesOf(input, context);
    const { signal } = context;
    return withDriver(context, async (driver) => {
      await connect(driver, input.dsn ?? '', context);
      const results: Mapping[] = [];
      for (const query of queries) results.push({ rows: await runQuery(driver, query, signal) });
      // Some drivers refuse to disconnect inside a transaction. The end of the process rolls it back.
      await within({ signal }, () => driver.ask({ kind: 'close' })).catch(() => driver.kill());
      return { queries: results };
    });
  },
});

function queriesOf({ commands = [], file }: Input, context: StepContext): Query[] {
  if (file && commands.length === 0) return [{ sql: readFile(file, 'file', context).text, args: [], place: 'file' }];
  if (file) context.warn('file is not run, since the step has commands', 'file');
  return commands.map((command, index) => {
    const { query = '', args = [] } = typeof command === 'string' ? { query: command } : command;
    return { sql: query, args: args.map(toArgument), place: ['commands', index] };
  });
}

/** A number that the driver would round goes as its digits. */
function toArgument(value: Value): Argument {
  const parameter = toParameter(value);
  const isTooExact = parameter instanceof ExactNumber || (typeof parameter === 'bigint' && !fitsInt64(parameter));
  return isTooExact ? String(parameter) : parameter;
}

async function connect(driver: DriverProcess, dsn: string, { signal, hasTimeout }: StepContext): Promise<void> {
  try {
    await within({ signal, timeoutMs: hasTimeout ? 0 : CONNECT_TIMEOUT_MS }, () => driver.ask({ kind: 'open', dsn }));
  } catch (error) {
    if (codeOf(error) !== UNUSABLE) throw failure(`cannot connect: ${messageOf(error)}`, error, 'dsn');
    const advice = 'install unixODBC, then run "npm rebuild odbc"';
    throw new InputError(`the package odbc cannot be loaded; ${advice}: ${messageOf(error)}`, 'type');
  }
}

async function runQuery(driver: DriverProcess, { sql, args, place }: Query, signal: AbortSignal): Promise<Mapping[]> {
  try {
    const { columns, rows } = await within({ signal }, () => driver.ask({ kind: 'query', sql, args }));
    return rows.map((row) => rowOf(columns, row, readCell));
  } catch (error) {
    throw failure(messageOf(error), error, place);
  }
}

function readCell(cell: Cell): Scalar {
  if (typeof cell === 'bigint') return integerCell(String(cell));
  if (typeof cell === 'number') return floatCell(cell);
  return typeof cell === 'object' && cell !== null ? bytesCell(Buffer.from(cell)) : cell;
}

function failure(message: string, cause: unknown, place: Place): StepError {
  return new StepError(message, { place, result: { errcode: codeOf(cause) ?? '' } });
}
