import { toText } from '../../../../src/values/text.ts';
import { formatOffset } from '../../../shared/database/time.ts';
import { type FixtureDialect, quoteWith } from '../dialect.ts';
import { suspendChecks } from './checks.ts';
import { resetSequences } from './sequences.ts';

const quote = quoteWith('"');

const BYTE_COLUMNS =
  "SELECT attname FROM pg_attribute WHERE attrelid = to_regclass($1) AND atttypid = 'bytea'::regtype";

/** The server shows the state and the query only of a role's own sessions, unless the role is privileged. */
const BLOCKERS = `
  SELECT pid AS id, usename AS login, application_name AS client, state, nullif(query, '<insufficient privilege>') AS query
  FROM pg_stat_activity WHERE pid = ANY(pg_blocking_pids($1))`;

export const postgresDialect: FixtureDialect = {
  begin: 'BEGIN',
  // OVERRIDING lets a fixture give the id of a column that is GENERATED ALWAYS.
  values: 'OVERRIDING SYSTEM VALUE VALUES',
  defaultRow: 'DEFAULT VALUES',
  quote,
  quoteTable: (name) => name.split('.').map(quote).join('.'),
  placeholder: (position) => `$${position}`,
  formatTime: ({ date, clock, offset }) => `${date} ${clock}${offset ? formatOffset(offset, ':') : 'Z'}`,
  suspendChecks,
  blockers: { sql: BLOCKERS, verb: 'is held' },

  async findByteColumns(session, table) {
    const columns = await session.run({
      sql: BYTE_COLUMNS,
      parameters: [table],
      purpose: `look at the table ${table}`,
    });
    return columns.map(({ attname }) => toText(attname));
  },

  async resetSequences(session, { skipResetSequences }) {
    if (!skipResetSequences) await resetSequences(session);
  },
};
