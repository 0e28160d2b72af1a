import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { toText } from '../../../src/values/text.ts';
import { runScript } from '../../sql/script/run.ts';
import type { DatabaseSession } from '../../sql/session.ts';
import { dialectOf } from '../dialects/index.ts';
import { sqlMigrate } from './formats/sql-migrate.ts';
import { History } from './history.ts';
import type { Migration, Work } from './migration.ts';
import type { Migrations } from './read.ts';

const OTHER_HISTORY =
  'SELECT relnamespace::regnamespace::text AS schema FROM pg_class WHERE oid = to_regclass(?) AND to_regclass(?) IS NULL';

/** Applies the migrations that the history does not list yet, each in a transaction of its own where it can be. */
export async function migrate(
  session: DatabaseSession,
  { format, columns, all }: Migrations,
  writtenTable: string,
  { warn, note }: StepContext,
): Promise<void> {
  const name = writtenTable || session.database.migrationsTable || format.defaultTable;
  const history = new History(
    session,
    name,
    await locateTable(session, name, { mayNameSchema: format !== sqlMigrate }),
  );
  if (session.database.dialect === 'postgres') await noteOtherHistory(history, session, note);
  await history.run(`CREATE TABLE IF NOT EXISTS ${history.table} ${columns}`);
  const pending = (await format.findPending(all, history, warn)).map(insistOnWork);

  for (const { migration, script, isTransactional } of pending) {
    if (isTransactional) await history.run(dialectOf(session.database).begin);
    await format.recordStart?.(migration, history);
    await runScript(session, script);
    await format.recordEnd(migration, history);
    if (isTransactional) await session.run({ sql: 'COMMIT', place: 'migrations', purpose: `commit ${migration.path}` });
  }
}

/** A schema that a migration has created may now come first in the search path. But it may also be a new tenant's. */
async function noteOtherHistory(history: History, session: DatabaseSession, note: StepContext['note']): Promise<void> {
  const unqualified = dialectOf(session.database).quote(history.name);
  const [other] = await history.run(OTHER_HISTORY, unqualified, history.table);
  if (!other) return;
  const cause = `${history.name} is in ${toText(other.schema)}, which is not the first schema of the search path`;
  note(`${cause}, so all migrations are applied afresh`, 'migrations');
}

function insistOnWork(migration: Migration): Work & { migration: Migration } {
  if (migration.work instanceof InputError) throw migration.work;
  return { ...migration.work, migration };
}

/** In PostgreSQL the name gets its schema, since a migration may change the search path. */
async function locateTable(session: DatabaseSession, name: string, { mayNameSchema }: { mayNameSchema: boolean }) {
  const { quote, quoteTable } = dialectOf(session.database);
  if (session.database.dialect !== 'postgres') return quote(name);
  if (mayNameSchema && name.includes('.')) return quoteTable(name);
  const purpose = 'find the schema for the migrations';
  const [row] = await session.run({ sql: 'SELECT current_schema() AS name', purpose });
  if (row?.name) return `${quote(toText(row.name))}.${quote(name)}`;

  // As Prisma does, create the schema that the address names.
  const { schema } = session.database;
  if (!schema) return quote(name);
  await session.run({ sql: `CREATE SCHEMA ${quote(schema)}`, purpose: `create the schema ${schema}` });
  return `${quote(schema)}.${quote(name)}`;
}
