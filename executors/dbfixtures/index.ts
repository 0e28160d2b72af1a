import { defineExecutor, InputError, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { isGlob, matchFiles, statOf } from '../../src/files/glob.ts';
import { pathInSuite, readFile } from '../shared/suite-files.ts';
import { chooseDialect, findDatabase } from '../sql/drivers.ts';
import { badDsn } from '../sql/dsn.ts';
import { splitScript } from '../sql/script/pieces.ts';
import { runScript } from '../sql/script/run.ts';
import { withSession } from '../sql/session.ts';
import { noteIfEmpty } from '../sql/slips.ts';
import { type Fixture, parseFixture } from './fixture.ts';
import { readFolder } from './folder.ts';
import { EMPTY_INPUT, type FixturesInput, inputSchema } from './input.ts';
import { loadFixtures } from './load.ts';
import { explainingLocks } from './locks.ts';
import { migrate } from './migrations/migrate.ts';
import { readMigrations } from './migrations/read.ts';

export default defineExecutor<Partial<FixturesInput>>({
  name: 'dbfixtures',
  description: 'Creates the tables of a database, and fills them from YAML files.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['schemas', 'migrations', 'folder', 'files'],
  resultFields: ['executor'],

  inspect({ database, dsn = '' }, { hasAllKeys }) {
    if (hasAllKeys) chooseDialect('database', database, dsn);
  },

  async run(written, context) {
    const input = { ...EMPTY_INPUT, ...written };
    const dialect = chooseDialect('database', input.database, input.dsn);
    if (dialect === 'oracle') throw badDsn('dbfixtures does not support Oracle');
    // All files are read first, so that a mistake in the last one leaves the database untouched.
    const schemas = readSchemas(input, context).map((file) => splitScript(file, dialect));
    const migrations = isMigrating(input, context) ? readMigrations(input, dialect, context) : undefined;
    const fixtures = readFixtures(input, context);
    const address = { dsn: input.dsn, runsScripts: true };
    const database = await findDatabase(dialect, address, context);
    if (schemas.length === 0 && !migrations) {
      if (fixtures) noteIfEmpty(database, context);
      else context.warn('the step has no schemas, migrations, folder or files, so it loads nothing');
    }

    await withSession(database, address, context, (session) =>
      explainingLocks(session, context, async () => {
        for (const schema of schemas) await runScript(session, schema);
        if (migrations) await migrate(session, migrations, input.migrationsTable, context);
        if (fixtures) await loadFixtures(session, fixtures, input, context);
      }),
    );
    return { executor: input };
  },
});

function readSchemas({ schemas }: FixturesInput, context: StepContext): TextFile[] {
  return schemas.flatMap((written, index) => {
    const isPattern = isGlob(written) && !statOf(pathInSuite(written, context));
    const paths = isPattern ? matchFiles(written, context.workdir) : [written];
    if (paths.length === 0) throw new InputError(`no file matches ${written}`, ['schemas', index]);
    return paths.map((path) => readFile(path, ['schemas', index], context));
  });
}

function isMigrating({ schemas, migrations }: FixturesInput, context: StepContext): boolean {
  if (migrations === '') return false;
  if (schemas.length > 0) context.warn('migrations are not applied, since the step has schemas', 'migrations');
  return schemas.length === 0;
}

function readFixtures({ folder, files }: FixturesInput, context: StepContext): Fixture[] | undefined {
  if (folder === '' && files.length === 0) return undefined;
  if (folder !== '' && files.length > 0) context.warn('files are not loaded, since the step has a folder', 'files');
  const texts = folder
    ? readFolder(folder, 'folder', ['.yml', '.yaml'], context)
    : files.map((path, index) => readFile(path, ['files', index], context));
  return texts.map((file) => parseFixture(file, context.warn));
}
