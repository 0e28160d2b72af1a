import type { StepContext } from '../../src/contract/executor.ts';
import type { Parameter } from '../shared/database/parameters.ts';
import type { Query } from '../sql/database.ts';
import type { DatabaseSession } from '../sql/session.ts';
import type { FixtureDialect } from './dialects/dialect.ts';
import { dialectOf } from './dialects/index.ts';
import type { Fixture, Row } from './fixture.ts';

interface Target {
  readonly table: string;
  readonly byteColumns: readonly string[];
}

/** Replaces the rows of the fixtures' tables in one transaction. After a failure, the session's end rolls it back. */
export async function loadFixtures(
  session: DatabaseSession,
  fixtures: readonly Fixture[],
  { skipResetSequences }: { skipResetSequences: boolean },
  { note }: StepContext,
): Promise<void> {
  const dialect = dialectOf(session.database);
  const tables = fixtures.map(({ table }) => dialect.quoteTable(table));
  await session.run({ sql: dialect.begin, purpose: 'start a transaction' });
  const restoreChecks = await dialect.suspendChecks(session, tables);
  // All tables are emptied first, since two files may fill one table and a delete may cascade.
  for (const { table, place } of fixtures) {
    await session.run({ sql: `DELETE FROM ${dialect.quoteTable(table)}`, place, purpose: `empty the table ${table}` });
  }
  for (const { table, rows } of fixtures) {
    const byteColumns = (await dialect.findByteColumns?.(session, dialect.quoteTable(table))) ?? [];
    for (const row of rows) await session.run(insertionOf(row, { table, byteColumns }, dialect));
  }
  await restoreChecks?.(note);
  await session.run({ sql: 'COMMIT', purpose: 'commit the fixtures' });
  // Resetting sequences cannot be rolled back, so it comes last.
  await dialect.resetSequences?.(session, { skipResetSequences });
}

function insertionOf({ values, place }: Row, { table, byteColumns }: Target, dialect: FixtureDialect): Query {
  const parameters: Parameter[] = [];
  const expressions = [...values].map(([column, value]) => {
    if ('sql' in value) return value.sql;
    const parameter = 'time' in value ? dialect.formatTime(value.time) : value.parameter;
    parameters.push(typeof parameter === 'string' && byteColumns.includes(column) ? Buffer.from(parameter) : parameter);
    return dialect.placeholder(parameters.length);
  });
  const columns = [...values.keys()].map(dialect.quote).join(', ');
  const row = values.size === 0 ? dialect.defaultRow : `(${columns}) ${dialect.values} (${expressions.join(', ')})`;
  const sql = `INSERT INTO ${dialect.quoteTable(table)} ${row}`;
  return { sql, parameters, place, purpose: `insert this row into ${table}` };
}
