import { toText } from '../../../../src/values/text.ts';
import type { MigrationFormat } from '../format.ts';
import { isTrue } from '../history.ts';
import { compareVersions } from '../migration.ts';
import { readPlainSql } from '../plain-sql.ts';

const NAME = /^\d+_.*\.(?:up|down)\.sql$/;
const COLUMNS = '(version bigint NOT NULL PRIMARY KEY, dirty boolean NOT NULL)';

/** Its table has one row, with the last version that was begun. */
export const golangMigrate: MigrationFormat = {
  defaultTable: 'schema_migrations',
  columns: { postgres: COLUMNS, mysql: COLUMNS, sqlite: COLUMNS },

  recognizes: (folder) => folder.names.some((name) => NAME.test(name)),

  read(folder) {
    const paths = folder.keepNamed(folder.sqlNames, NAME, '1_users.up.sql').filter((name) => name.endsWith('.up.sql'));
    const migrations = paths.map((path) => ({
      path,
      id: String(BigInt(path.slice(0, path.indexOf('_')))),
      work: readPlainSql(folder.read(path), folder.dialect),
    }));
    return folder.sortByVersion(migrations);
  },

  async findPending(migrations, history) {
    const [row] = await history.run(`SELECT version, dirty FROM ${history.table}`);
    if (!row) return [...migrations];
    const version = toText(row.version);
    if (isTrue(row.dirty)) throw history.halfDone(`the version ${version}`);
    if (!migrations.some(({ id }) => id === version)) {
      throw history.objection(`is at the version ${version}, which is not in this folder`);
    }
    return migrations.filter(({ id }) => compareVersions(id, version) > 0);
  },

  async recordStart({ id }, history) {
    await history.run(`DELETE FROM ${history.table}`);
    await history.run(`INSERT INTO ${history.table} (version, dirty) VALUES (?, ?)`, BigInt(id), true);
  },

  recordEnd: (_, history) => history.run(`UPDATE ${history.table} SET dirty = ?`, false),
};
