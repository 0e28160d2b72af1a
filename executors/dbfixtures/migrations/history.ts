import { StepError } from '../../../src/contract/executor.ts';
import { parseBoolean, toText } from '../../../src/values/text.ts';
import type { Mapping, Value } from '../../../src/values/value.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import type { DatabaseSession } from '../../sql/session.ts';
import type { FixtureDialect } from '../dialects/dialect.ts';
import { dialectOf } from '../dialects/index.ts';

/** The table in which a tool lists the migrations that it has applied. */
export class History {
  readonly name: string;
  /** Quoted, to stand in SQL. */
  readonly table: string;
  readonly #session: DatabaseSession;
  readonly #dialect: FixtureDialect;

  constructor(session: DatabaseSession, name: string, table: string) {
    this.name = name;
    this.table = table;
    this.#session = session;
    this.#dialect = dialectOf(session.database);
  }

  /** The present, as a parameter for a column of times. */
  get now(): string {
    const now = new Date().toISOString();
    return this.#dialect.formatTime({ date: now.slice(0, 10), clock: now.slice(11, 19), offset: 0 });
  }

  /** SQL for the name of the user. SQLite has none. */
  get user(): string {
    const { dialect } = this.#session.database;
    if (dialect === 'sqlite') return "''";
    return dialect === 'mysql' ? "substring_index(user(), '@', 1)" : 'current_user';
  }

  /** Placeholders are `?` for every database. */
  run(template: string, ...parameters: Parameter[]): Promise<Mapping[]> {
    let position = 0;
    const sql = template.replace(/"[^"]*"|`[^`]*`|\?/g, (text) =>
      text === '?' ? this.#dialect.placeholder(++position) : text,
    );
    const purpose = `keep track of migrations in ${this.name}`;
    return this.#session.run({ sql, parameters, place: 'migrations', purpose });
  }

  /** `finding` goes on from the name of the table: `lists …`. */
  objection(finding: string): StepError {
    return new StepError(`${this.name} ${finding}`, { place: 'migrations', result: { errcode: '' } });
  }

  halfDone(migration: string): StepError {
    return this.objection(
      `says that ${migration} failed half-way; repair the database and that entry, or start afresh`,
    );
  }
}

/** MySQL and SQLite have numbers for booleans. */
export function isTrue(cell: Value | undefined): boolean {
  return parseBoolean(toText(cell)) === true;
}
