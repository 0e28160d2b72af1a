import type { StepContext } from '../../../src/contract/executor.ts';
import type { Moment } from '../../shared/database/time.ts';
import type { DatabaseSession } from '../../sql/session.ts';

/** The value from which sequences go on after a load, unless an id is higher, so that new rows keep clear of the ids in the fixtures. */
export const SEQUENCE_START = 10_000;

/** What differs between databases in loading fixtures and recording migrations. */
export interface FixtureDialect {
  readonly begin: string;
  /** What stands between the columns and the values of an INSERT. */
  readonly values: string;
  /** What inserts a row that names no column. */
  readonly defaultRow: string;
  quote(name: string): string;
  quoteTable(name: string): string;
  /** The position counts from 1. */
  placeholder(position: number): string;
  /** The text that Venom's driver sends for a time, which is what a text column ends up with. */
  formatTime(moment: Moment): string;
  /** Lets rows of these quoted tables come and go in any order. Gives what to do before the commit. */
  suspendChecks(session: DatabaseSession, tables: readonly string[]): Promise<RestoreChecks | undefined>;
  /** The columns of this quoted table that would take a backslash in a text for an escape, and so need its bytes. */
  findByteColumns?(session: DatabaseSession, table: string): Promise<string[]>;
  resetSequences?(session: DatabaseSession, options: { skipResetSequences: boolean }): Promise<void>;
  /** How to learn, on another connection, for whom the session with a given id is waiting. */
  readonly blockers?: {
    /** Gives `id`, `login`, `client`, `state` and `query` for each. */
    readonly sql: string;
    readonly verb: string;
  };
}

export type RestoreChecks = (note: StepContext['note']) => Promise<void>;

export function quoteWith(sign: string): (name: string) => string {
  return (name) => sign + name.replaceAll(sign, sign + sign) + sign;
}
