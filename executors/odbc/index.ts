import { defineExecutor, InputError, type Place, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { InstallationError, messageOf } from '../../src/support/errors.ts';
import { type Answer, RESULT_FIELDS, toResult } from '../shared/database/answer.ts';
import { nativeCell, toRows } from '../shared/database/cells.ts';
import {
  type CommandsInput,
  commandProperties,
  queriesOf,
  readScript,
  type WrittenQuery,
} from '../shared/database/commands.ts';
import { errcodeOf, isMistake } from '../shared/database/errors.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../shared/database/limits.ts';
import { withLongNumberAsText } from '../shared/database/parameters.ts';
import { cutColumnsOf } from './cut-columns.ts';
import { type DriverProcess, withDriver } from './driver-process.ts';
import { PACKAGE_UNUSABLE } from './messages.ts';

interface Input extends CommandsInput {
  dsn?: string;
}

export default defineExecutor<Input>({
  name: 'odbc',
  description: 'Runs SQL on any database that has an ODBC driver.',
  input: {
    type: 'object',
    required: ['dsn'],
    properties: {
      dsn: { type: 'string', secret: 'address', description: 'A connection string: DSN=name, or Driver={name};…' },
      ...commandProperties,
    },
  },
  defaultAssertions: [],
  workKeys: ['commands', 'file'],
  resultFields: RESULT_FIELDS,
  peers: () => ['odbc'],

  run(input, context) {
    const script = readScript(input, context);
    const queries: WrittenQuery[] = script ? [{ sql: script.text, parameters: [], place: 'file' }] : queriesOf(input);
    const { signal } = context;
    return withDriver(context, async (driver) => {
      await connect(driver, input.dsn ?? '', context);
      const answers: Answer[] = [];
      for (const query of queries) answers.push(await runQuery(driver, query, context));
      // Some drivers refuse to disconnect inside a transaction. The end of the process rolls it back.
      await within({ signal }, () => driver.close()).catch(() => driver.kill());
      return toResult(answers, context);
    });
  },
});

async function connect(driver: DriverProcess, dsn: string, { signal, hasTimeout }: StepContext): Promise<void> {
  const timeoutMs = hasTimeout ? 0 : DEFAULT_CONNECT_TIMEOUT_MS;
  try {
    await within({ signal, timeoutMs }, () => driver.open(dsn));
  } catch (error) {
    if (error instanceof InstallationError) throw error;
    if (errcodeOf(error) !== PACKAGE_UNUSABLE) throw stepErrorFrom(`cannot connect: ${messageOf(error)}`, error, 'dsn');
    const advice = 'install unixODBC, then run "npm rebuild odbc"';
    throw new InputError(`the package odbc cannot be loaded; ${advice}: ${messageOf(error)}`, 'type');
  }
}

async function runQuery(driver: DriverProcess, query: WrittenQuery, { signal, warn }: StepContext): Promise<Answer> {
  const { sql, place } = query;
  const parameters = query.parameters.map(withLongNumberAsText);
  const table = await within({ signal }, () => driver.query(sql, parameters)).catch((error: unknown) => {
    throw isMistake(error) ? new InputError(messageOf(error), place) : stepErrorFrom(messageOf(error), error, place);
  });
  for (const { name, columnSize } of cutColumnsOf(table)) {
    const cause = `the driver gives its size as ${columnSize}; cast it to a long type, such as TEXT`;
    warn(`a value of the column "${name}" was cut, since ${cause}`, place);
  }
  return { ...toRows(table, nativeCell), affected: table.affected ?? 0 };
}

function stepErrorFrom(message: string, cause: unknown, place: Place): StepError {
  return new StepError(message, { place, result: { errcode: errcodeOf(cause) } });
}
