import { formatOffset } from '../../shared/database/time.ts';
import { type FixtureDialect, quoteWith } from './dialect.ts';

export const sqliteDialect: FixtureDialect = {
  // A transaction that reads before it writes would not wait for another writer, but fail.
  begin: 'BEGIN IMMEDIATE',
  values: 'VALUES',
  defaultRow: 'DEFAULT VALUES',
  quote: quoteWith('"'),
  quoteTable: quoteWith('"'),
  placeholder: () => '?',
  formatTime: ({ date, clock, offset = 0 }) => `${date} ${clock}${formatOffset(offset, ':')}`,

  async suspendChecks(session) {
    await session.run({ sql: 'PRAGMA defer_foreign_keys = ON', purpose: 'defer foreign keys' });
    return undefined;
  },
};
