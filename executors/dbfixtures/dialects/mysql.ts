import { toText } from '../../../src/values/text.ts';
import type { DatabaseSession } from '../../sql/session.ts';
import { convertToZone } from '../../sql/zones.ts';
import { type FixtureDialect, quoteWith, SEQUENCE_START } from './dialect.ts';

const quote = quoteWith('`');

const AUTO_INCREMENT_COLUMNS = `
  SELECT table_name AS name, column_name AS id FROM information_schema.columns
  WHERE table_schema = DATABASE() AND extra LIKE '%auto_increment%' AND table_name IN (
    SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE')`;

const REFERENCES = `
  SELECT table_name AS child, column_name AS child_column,
    referenced_table_name AS parent, referenced_column_name AS parent_column
  FROM information_schema.key_column_usage
  WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE()`;

/** Who holds a lock on a table shows only with a plugin, or in MySQL's performance schema. Open transactions always show. */
const OPEN_TRANSACTIONS = `
  SELECT other.id, other.user AS login, other.host AS client, 'in a transaction' AS state, other.info AS query
  FROM information_schema.processlist AS waiting
  JOIN information_schema.processlist AS other ON other.id <> waiting.id AND other.db <=> waiting.db
  JOIN information_schema.innodb_trx ON trx_mysql_thread_id = other.id
  WHERE waiting.id = ? AND (waiting.state LIKE 'Waiting for%lock' OR waiting.id IN (
    SELECT trx_mysql_thread_id FROM information_schema.innodb_trx WHERE trx_state = 'LOCK WAIT'))`;

export function mysqlDialect(timeZone: string): FixtureDialect {
  return {
    begin: 'START TRANSACTION',
    values: 'VALUES',
    defaultRow: '() VALUES ()',
    quote,
    quoteTable: quote,
    placeholder: () => '?',
    resetSequences,
    blockers: { sql: OPEN_TRANSACTIONS, verb: 'may be held' },

    formatTime(moment) {
      // A time without a zone is stored as it was written.
      const { date, clock } = moment.offset === undefined ? moment : convertToZone(moment, timeZone);
      return clock === '00:00:00' ? date : `${date} ${clock}`;
    },

    async suspendChecks(session) {
      await session.run({ sql: 'SET foreign_key_checks = 0', purpose: 'turn off foreign keys' });
      return undefined;
    },
  };
}

/** As in Venom, `skipResetSequences` does not apply to MySQL. The server itself goes on above a table's own ids. */
async function resetSequences(session: DatabaseSession): Promise<void> {
  const purpose = 'reset AUTO_INCREMENT';
  const references = await session.run({ sql: REFERENCES, purpose });
  for (const { name, id } of await session.run({ sql: AUTO_INCREMENT_COLUMNS, purpose })) {
    // A new row must not inherit the children of one that the load has deleted.
    const aboveChildren = references
      .filter(({ parent, parent_column }) => parent === name && parent_column === id)
      .map(
        (key) => `(SELECT coalesce(max(${quote(toText(key.child_column))}), 0) + 1 FROM ${quote(toText(key.child))})`,
      );
    const sql = `SELECT greatest(${[SEQUENCE_START, ...aboveChildren].join(', ')}) AS next`;
    const [row] = aboveChildren.length > 0 ? await session.run({ sql, purpose }) : [];
    const next = toText(row?.next ?? SEQUENCE_START);
    await session.run({ sql: `ALTER TABLE ${quote(toText(name))} AUTO_INCREMENT = ${next}`, purpose });
  }
}
