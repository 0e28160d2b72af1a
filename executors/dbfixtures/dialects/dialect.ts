import type { Moment } from '../../shared/database/time.ts';
import type { DatabaseSession } from '../../sql/session.ts';

/** The value from which sequences go on after a load, so that new rows keep clear of the ids in the fixtures. */
export const SEQUENCE_START = 10_000;

/** What differs between databases in loading fixtures and recording migrations. */
export interface FixtureDialect {
  readonly begin: string;
  /** What stands between the columns and the values of an INSERT. */
  readonly values: string;
  /** What inserts a row that names no column. */
  readonly defaultRow: string;
  /** The columns of sql-migrate's table, as it creates them itself. */
  readonly migrationColumns: string;
  quote(name: string): string;
  quoteTable(name: string): string;
  /** The position counts from 1. */
  placeholder(position: number): string;
  /** The text that Venom's driver sends for a time, which is what a text column ends up with. */
  formatTime(moment: Moment): string;
  /** Lets rows of these quoted tables come and go in any order. Gives the statements to run before the commit. */
  suspendChecks(session: DatabaseSession, tables: readonly string[]): Promise<string[]>;
  /** The columns of this quoted table that would take a backslash in a text for an escape, and so need its bytes. */
  findByteColumns?(session: DatabaseSession, table: string): Promise<string[]>;
  resetSequences?(session: DatabaseSession, options: { skipResetSequences: boolean }): Promise<void>;
}

export function quoteWith(sign: string): (name: string) => string {
  return (name) => sign + name.replaceAll(sign, sign + sign) + sign;
}
