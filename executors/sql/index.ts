import { defineExecutor } from '../../src/contract/executor.ts';
import type { Mapping } from '../../src/values/value.ts';
import { findDatabase } from './drivers.ts';
import { readFile } from './files.ts';
import { type Command, inputSchema, type SqlInput } from './input.ts';
import { toParameter } from './parameters.ts';
import { runScript } from './script.ts';
import { type Query, withSession } from './session.ts';

export default defineExecutor<SqlInput>({
  name: 'sql',
  description: 'Runs SQL on PostgreSQL, MySQL, MariaDB, SQLite or Oracle.',
  input: inputSchema,
  defaultAssertions: [],
  resultKeys: ['queries'],
  peers: ({ driver }) => (driver === 'oracle' ? ['oracledb'] : []),

  async run({ driver = '', dsn = '', commands = [], file }, context) {
    if (file && commands.length > 0) context.warn('file is not run, since the step has commands', 'file');
    const script = file && commands.length === 0 ? readFile(file, 'file', context) : undefined;
    const database = await findDatabase(driver, dsn, context);

    return withSession({ database, dsn }, context, async (session) => {
      const queries: Mapping[] = [];
      if (script) queries.push({ rows: await runScript(session, script) });
      for (const query of commands.map(toQuery)) queries.push({ rows: await session.run(query) });
      return { queries };
    });
  },
});

function toQuery(command: Command, index: number): Query {
  const { query = '', args = [] } = typeof command === 'string' ? { query: command } : command;
  return { sql: query, parameters: args.map(toParameter), place: ['commands', index] };
}
