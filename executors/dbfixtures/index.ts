import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { readFile } from '../shared/suite-files.ts';
import { findDatabase } from '../sql/drivers.ts';
import { runScript } from '../sql/script.ts';
import { withSession } from '../sql/session.ts';
import { type Fixture, parseFixture } from './fixture.ts';
import { readFolder } from './folder.ts';
import { EMPTY_INPUT, type FixturesInput, inputSchema } from './input.ts';
import { loadFixtures } from './load.ts';
import { migrate } from './migrate.ts';
import { type Migration, parseMigration } from './migration.ts';

export default defineExecutor<Partial<FixturesInput>>({
  name: 'dbfixtures',
  description: 'Creates the tables of a database, and fills them from YAML files.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['schemas', 'migrations', 'folder', 'files'],
  resultFields: ['executor'],

  async run(written, context) {
    const input = { ...EMPTY_INPUT, ...written };
    // All files are read first, so that a mistake in the last one leaves the database untouched.
    const schemas = input.schemas.map((path, index) => readFile(path, ['schemas', index], context));
    const migrations = readMigrations(input, context);
    const fixtures = readFixtures(input, context);
    const database = await findDatabase(input.database, input.dsn, context);

    await withSession({ database, dsn: input.dsn }, context, async (session) => {
      for (const schema of schemas) await runScript(session, schema);
      if (migrations) await migrate(session, migrations, input.migrationsTable || 'gorp_migrations');
      if (fixtures) await loadFixtures(session, fixtures, input);
    });
    return { executor: input };
  },
});

function readMigrations({ schemas, migrations }: FixturesInput, context: StepContext): Migration[] | undefined {
  if (migrations === '') return undefined;
  if (schemas.length > 0) {
    context.warn('migrations are not applied, since the step has schemas', 'migrations');
    return undefined;
  }
  return readFolder(migrations, 'migrations', ['.sql'], context).map((file) => parseMigration(file, context.warn));
}

function readFixtures({ folder, files }: FixturesInput, context: StepContext): Fixture[] | undefined {
  if (folder === '' && files.length === 0) return undefined;
  if (folder !== '' && files.length > 0) context.warn('files are not loaded, since the step has a folder', 'files');
  const texts = folder
    ? readFolder(folder, 'folder', ['.yml', '.yaml'], context)
    : files.map((path, index) => readFile(path, ['files', index], context));
  return texts.map((file) => parseFixture(file, context.warn));
}
