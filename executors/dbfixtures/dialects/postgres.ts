import { toText } from '../../../src/values/text.ts';
import { formatOffset } from '../../shared/database/time.ts';
import type { DatabaseSession } from '../../sql/session.ts';
import { type FixtureDialect, quoteWith, SEQUENCE_START } from './dialect.ts';

const quote = quoteWith('"');

const NAMED_TABLES = 'SELECT to_regclass(name) FROM json_array_elements_text($1) AS name';

/** Foreign keys from or to the tables, and their triggers, each with the SQL that lifts it and puts it back. */
const CHECKS = `
  SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
    format('ALTER TABLE %1$s ADD CONSTRAINT %2$I %3$s; COMMENT ON CONSTRAINT %2$I ON %1$s IS %4$L',
      conrelid::regclass, conname, pg_get_constraintdef(oid), obj_description(oid, 'pg_constraint')) AS restore
  FROM pg_constraint
  WHERE contype = 'f' AND conparentid = 0 AND (conrelid IN (${NAMED_TABLES}) OR confrelid IN (${NAMED_TABLES}))
  UNION ALL
  SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
    format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
  FROM pg_trigger
  WHERE NOT tgisinternal AND tgenabled = 'O' AND tgrelid IN (${NAMED_TABLES})`;

const BYTE_COLUMNS =
  "SELECT attname FROM pg_attribute WHERE attrelid = to_regclass($1) AND atttypid = 'bytea'::regtype";

const RESET_SEQUENCES = `
  SELECT setval(seqrelid, ${SEQUENCE_START})
  FROM pg_sequence JOIN pg_class ON pg_class.oid = seqrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
  WHERE ${SEQUENCE_START} BETWEEN seqmin AND seqmax AND relpersistence <> 't' AND nspname NOT LIKE '\\_timescaledb%'
    AND has_sequence_privilege(seqrelid, 'UPDATE')`;

export const postgresDialect: FixtureDialect = {
  begin: 'BEGIN',
  // OVERRIDING lets a fixture give the id of a column that is GENERATED ALWAYS.
  values: 'OVERRIDING SYSTEM VALUE VALUES',
  defaultRow: 'DEFAULT VALUES',
  migrationColumns: '(id text not null primary key, applied_at timestamp with time zone)',
  quote,
  quoteTable: (name) => name.split('.').map(quote).join('.'),
  placeholder: (position) => `$${position}`,
  formatTime: ({ date, clock, offset }) => `${date} ${clock}${offset ? formatOffset(offset, ':') : 'Z'}`,
  suspendChecks,

  async findByteColumns(session, table) {
    const columns = await session.run({
      sql: BYTE_COLUMNS,
      parameters: [table],
      purpose: `look at the table ${table}`,
    });
    return columns.map(({ attname }) => toText(attname));
  },

  async resetSequences(session, { skipResetSequences }) {
    if (!skipResetSequences) await session.run({ sql: RESET_SEQUENCES, purpose: 'reset the sequences' });
  },
};

/** A superuser can silence foreign keys and triggers for one transaction. An owner has to lift each of them. */
async function suspendChecks(session: DatabaseSession, tables: readonly string[]): Promise<string[]> {
  const purpose = 'turn off foreign keys and triggers';
  const [role] = await session.run({ sql: 'SHOW is_superuser', purpose });
  if (role?.is_superuser === 'on') {
    await session.run({ sql: 'SET LOCAL session_replication_role = replica', purpose });
    return [];
  }
  const checks = await session.run({ sql: CHECKS, parameters: [JSON.stringify(tables)], purpose });
  for (const { lift } of checks) await session.run({ sql: toText(lift), purpose });
  return checks.map(({ restore }) => toText(restore));
}
