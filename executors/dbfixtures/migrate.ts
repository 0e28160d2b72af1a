import { StepError } from '../../src/contract/executor.ts';
import { toText } from '../../src/values/text.ts';
import { runScript } from '../sql/script.ts';
import type { DatabaseSession } from '../sql/session.ts';
import { dialectOf } from './dialects/index.ts';
import type { Migration } from './migration.ts';

/** Applies the migrations that the table does not list yet, each in a transaction of its own. */
export async function migrate(
  session: DatabaseSession,
  migrations: readonly Migration[],
  tableName: string,
): Promise<void> {
  const dialect = dialectOf(session.database);
  const table = dialect.quote(tableName);
  const runBookkeeping = (sql: string, ...parameters: string[]) =>
    session.run({ sql, parameters, place: 'migrations', purpose: `keep track of migrations in ${tableName}` });

  await runBookkeeping(`CREATE TABLE IF NOT EXISTS ${table} ${dialect.migrationColumns}`);
  const applied = (await runBookkeeping(`SELECT id FROM ${table}`)).map(({ id }) => toText(id));
  const record = `INSERT INTO ${table} (id, applied_at) VALUES (${dialect.placeholder(1)}, ${dialect.placeholder(2)})`;
  for (const { id, file, statements, isTransactional } of pendingAmong(migrations, applied, tableName)) {
    if (isTransactional) await runBookkeeping(dialect.begin);
    for (const statement of statements) await runScript(session, file, statement);
    const now = new Date().toISOString();
    await runBookkeeping(
      record,
      id,
      dialect.formatTime({ date: now.slice(0, 10), clock: now.slice(11, 19), offset: 0 }),
    );
    if (isTransactional) await session.run({ sql: 'COMMIT', place: 'migrations', purpose: `commit ${id}` });
  }
}

function pendingAmong(migrations: readonly Migration[], applied: readonly string[], tableName: string): Migration[] {
  const unknown = applied.find((id) => !migrations.some((migration) => migration.id === id));
  if (unknown !== undefined) {
    const message = `${tableName} lists the migration ${unknown}, which is not in this folder`;
    throw new StepError(message, { place: 'migrations', result: { errcode: '' } });
  }
  return migrations.filter(({ id }) => !applied.includes(id)).sort((a, b) => compareIds(a.id, b.id));
}

/** Names that start with a number come first, by its value: 2_b.sql, 10_a.sql, init.sql. */
function compareIds(a: string, b: string): number {
  const [first, second] = [a, b].map((id) => /^\d+/.exec(id)?.[0]);
  if (first && second && BigInt(first) !== BigInt(second)) return BigInt(first) < BigInt(second) ? -1 : 1;
  if (Boolean(first) !== Boolean(second)) return first ? -1 : 1;
  return a < b ? -1 : 1;
}
