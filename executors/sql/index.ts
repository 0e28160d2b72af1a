import { defineExecutor } from '../../src/contract/executor.ts';
import type { Mapping } from '../../src/values/value.ts';
import { queriesOf, readScript } from '../shared/database/commands.ts';
import { findDatabase } from './drivers.ts';
import { inputSchema, type SqlInput } from './input.ts';
import { runScript } from './script.ts';
import { withSession } from './session.ts';

export default defineExecutor<SqlInput>({
  name: 'sql',
  description: 'Runs SQL on PostgreSQL, MySQL, MariaDB, SQLite or Oracle.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['commands', 'file'],
  resultFields: ['queries.rows'],
  title: ({ commands: [first] = [], file }) =>
    (typeof first === 'object' ? first.query : first)?.replace(/\s+/g, ' ') ?? file,
  peers: ({ driver }) => (driver === 'oracle' ? ['oracledb'] : []),

  async run(input, context) {
    const { driver = '', dsn = '' } = input;
    const script = readScript(input, context);
    const database = await findDatabase(driver, dsn, context);

    return withSession({ database, dsn }, context, async (session) => {
      const queries: Mapping[] = [];
      if (script) queries.push({ rows: await runScript(session, script) });
      for (const query of queriesOf(input)) queries.push({ rows: await session.run(query) });
      return { queries };
    });
  },
});
