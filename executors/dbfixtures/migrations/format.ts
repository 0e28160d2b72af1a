import type { StepContext } from '../../../src/contract/executor.ts';
import type { MigrationFolder } from './folder.ts';
import type { History } from './history.ts';
import type { MigratedDialect, Migration } from './migration.ts';

export const FORMAT_NAMES = ['sql-migrate', 'flyway', 'goose', 'golang-migrate', 'dbmate', 'prisma'] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** How one tool names its files, orders them, and keeps its history. */
export interface MigrationFormat<Kind extends Migration = Migration> {
  readonly defaultTable: string;
  /** What follows the name in the CREATE TABLE, to the same effect as the tool's own. */
  readonly columns: Record<MigratedDialect, string>;
  recognizes(folder: MigrationFolder): boolean;
  /** In the order in which they are applied. */
  read(folder: MigrationFolder): Kind[];
  /** Throws if the history does not allow going on. */
  findPending(migrations: readonly Kind[], history: History, warn: StepContext['warn']): Promise<Kind[]>;
  /** Marks a migration as begun. The mark stays only if a failure cannot be rolled back. */
  recordStart?(migration: Kind, history: History): Promise<unknown>;
  recordEnd(migration: Kind, history: History): Promise<unknown>;
}
