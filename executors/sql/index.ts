import { defineExecutor } from '../../src/contract/executor.ts';
import { type Answer, RESULT_FIELDS, toResult } from '../shared/database/answer.ts';
import { queriesOf, readScript } from '../shared/database/commands.ts';
import { chooseDialect, findDatabase } from './drivers.ts';
import { inputSchema, type SqlInput } from './input.ts';
import { splitScript } from './script/pieces.ts';
import { runScript } from './script/run.ts';
import { withSession } from './session.ts';
import { noteIfEmpty, warnOfSlips } from './slips.ts';

export default defineExecutor<SqlInput>({
  name: 'sql',
  description: 'Runs SQL on PostgreSQL, MySQL, MariaDB, SQLite or Oracle.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['commands', 'file'],
  resultFields: RESULT_FIELDS,
  payload: { within: 'queries', data: 'rows' },
  title: ({ commands: [first] = [], file }) =>
    (typeof first === 'object' ? first.query : first)?.replace(/\s+/g, ' ') ?? file,
  peers: ({ driver, dsn }) => (driver === 'oracle' || /^oracle\b.*:\/\//.test(String(dsn)) ? ['oracledb'] : []),

  inspect({ driver, dsn = '' }, { hasAllKeys }) {
    if (hasAllKeys) chooseDialect('driver', driver, dsn);
  },

  async run(input, context) {
    const { driver, dsn = '' } = input;
    const dialect = chooseDialect('driver', driver, dsn);
    const file = readScript(input, context);
    const script = file && splitScript(file, dialect);
    const database = await findDatabase(dialect, { dsn }, context);
    const queries = queriesOf(input);
    const texts = file ? [file.text] : queries.map(({ sql }) => sql);
    warnOfSlips(input, file, dialect, context);
    if (!texts.some((sql) => /\bcreate\b/i.test(sql))) noteIfEmpty(database, context);

    return withSession(database, { dsn }, context, async (session) => {
      const answers: Answer[] = [];
      if (script) answers.push(await runScript(session, script));
      for (const query of queries) answers.push(await session.ask(query));
      return toResult(answers, context);
    });
  },
});
