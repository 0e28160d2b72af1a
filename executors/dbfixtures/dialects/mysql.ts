import { toText } from '../../../src/values/text.ts';
import type { DatabaseSession } from '../../sql/session.ts';
import { convertToZone } from '../../sql/zones.ts';
import { type FixtureDialect, quoteWith, SEQUENCE_START } from './dialect.ts';

const quote = quoteWith('`');

const AUTO_INCREMENT_TABLES = `
  SELECT table_name AS name FROM information_schema.tables
  WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE' AND table_name IN (
    SELECT table_name FROM information_schema.columns
    WHERE table_schema = DATABASE() AND extra LIKE '%auto_increment%')`;

export function mysqlDialect(timeZone: string): FixtureDialect {
  return {
    begin: 'START TRANSACTION',
    values: 'VALUES',
    defaultRow: '() VALUES ()',
    migrationColumns: '(id varchar(255) not null primary key, applied_at datetime) engine=InnoDB charset=UTF8',
    quote,
    quoteTable: quote,
    placeholder: () => '?',
    resetSequences,

    formatTime(moment) {
      // A time without a zone is stored as it was written.
      const { date, clock } = moment.offset === undefined ? moment : convertToZone(moment, timeZone);
      return clock === '00:00:00' ? date : `${date} ${clock}`;
    },

    async suspendChecks(session) {
      await session.run({ sql: 'SET foreign_key_checks = 0', purpose: 'turn off foreign keys' });
      return [];
    },
  };
}

/** As in Venom, `skipResetSequences` does not apply to MySQL. */
async function resetSequences(session: DatabaseSession): Promise<void> {
  const purpose = 'reset AUTO_INCREMENT';
  for (const { name } of await session.run({ sql: AUTO_INCREMENT_TABLES, purpose })) {
    await session.run({ sql: `ALTER TABLE ${quote(toText(name))} AUTO_INCREMENT = ${SEQUENCE_START}`, purpose });
  }
}
