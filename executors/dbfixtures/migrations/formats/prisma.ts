import { createHash, randomUUID } from 'node:crypto';
import { dirname } from 'node:path';
import { toText } from '../../../../src/values/text.ts';
import type { MigrationFormat } from '../format.ts';
import type { Migration } from '../migration.ts';
import { readPlainSql } from '../plain-sql.ts';

interface PrismaMigration extends Migration {
  readonly text: string;
}

const FILES = '*/migration.sql';

function columnsWith(time: string, now: string): string {
  return `(id varchar(36) PRIMARY KEY NOT NULL, checksum varchar(64) NOT NULL, finished_at ${time},
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at ${time}, started_at ${time} NOT NULL DEFAULT ${now},
    applied_steps_count integer NOT NULL DEFAULT 0)`;
}

export const prisma: MigrationFormat<PrismaMigration> = {
  defaultTable: '_prisma_migrations',
  columns: {
    postgres: columnsWith('timestamptz', 'now()'),
    mysql: `${columnsWith('datetime(3)', 'CURRENT_TIMESTAMP(3)')} CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci`,
    sqlite: columnsWith('datetime', 'CURRENT_TIMESTAMP'),
  },

  recognizes: (folder) => folder.find(FILES).length > 0,

  read(folder) {
    const paths = folder.find(FILES);
    // Beside a migration, another file is its way down.
    const strays = folder.find('**/*.sql').filter((path) => !paths.includes(`${dirname(path)}/migration.sql`));
    for (const path of strays) folder.warnOfName(path, '20300131120000_users/migration.sql');
    const migrations = paths.map((path) => {
      const file = folder.read(path);
      return { path, id: dirname(path), text: file.text, work: readPlainSql(file, folder.dialect) };
    });
    return folder.sortByName(migrations, 'name');
  },

  async findPending(migrations, history, warn) {
    const columns = 'migration_name, checksum, finished_at';
    const rows = await history.run(`SELECT ${columns} FROM ${history.table} WHERE rolled_back_at IS NULL`);
    const failed = rows.find((row) => row.finished_at === null);
    if (failed) throw history.halfDone(toText(failed.migration_name));

    const checksums = new Map(rows.map((row) => [toText(row.migration_name), toText(row.checksum)]));
    for (const { id, path, text } of migrations) {
      const checksum = checksums.get(id);
      // Git may have changed the line ends, which Prisma allows for too.
      const spellings = [text, text.replaceAll('\r\n', '\n'), text.replace(/\r?\n/g, '\r\n')];
      if (checksum === undefined || spellings.some((spelling) => hash(spelling) === checksum)) continue;
      warn(`${path} has changed since it was applied, and is not applied again`, 'migrations');
    }
    return migrations.filter(({ id }) => !checksums.has(id));
  },

  recordStart({ id, text }, history) {
    const sql = `INSERT INTO ${history.table} (id, checksum, migration_name) VALUES (?, ?, ?)`;
    return history.run(sql, randomUUID(), hash(text), id);
  },

  recordEnd({ id }, history) {
    const finish = 'finished_at = CURRENT_TIMESTAMP, applied_steps_count = 1';
    return history.run(`UPDATE ${history.table} SET ${finish} WHERE migration_name = ? AND rolled_back_at IS NULL`, id);
  },
};

function hash(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
