import { toText } from '../../../../src/values/text.ts';
import type { Mapping } from '../../../../src/values/value.ts';
import type { MigrationFormat } from '../format.ts';
import { type History, isTrue } from '../history.ts';
import { compareVersions } from '../migration.ts';
import { type FlywayMigration, MIGRATION_NAME, readFlywayFolder } from './flyway-files.ts';

const MAX_DESCRIPTION_LENGTH = 200;

const COLUMNS = `(installed_rank integer NOT NULL PRIMARY KEY, version varchar(50), description varchar(200) NOT NULL,
  type varchar(20) NOT NULL, script varchar(1000) NOT NULL, checksum integer, installed_by varchar(100) NOT NULL,
  installed_on timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP, execution_time integer NOT NULL, success boolean NOT NULL)`;

export const flyway: MigrationFormat<FlywayMigration> = {
  defaultTable: 'flyway_schema_history',
  columns: { postgres: COLUMNS, mysql: COLUMNS, sqlite: COLUMNS },

  recognizes: (folder) => folder.find('**/{V,R}*__*').some((path) => MIGRATION_NAME.test(path)),
  read: readFlywayFolder,

  async findPending(migrations, history) {
    const rows = await history.run(`SELECT * FROM ${history.table} ORDER BY installed_rank`);
    const failed = rows.find(({ success }) => !isTrue(success));
    if (failed) throw history.halfDone(toText(failed.script));
    const baseline = rows.findLast(({ type }) => /BASELINE$/.test(toText(type)))?.version;
    return migrations.filter((migration) => {
      const isInBaseline = baseline && !migration.isRepeatable && compareVersions(migration.id, toText(baseline)) <= 0;
      return !isInBaseline && isPending(migration, rows, history);
    });
  },

  async recordStart({ id, path, description, isRepeatable, checksum = 0 }, history) {
    const [last] = await history.run(`SELECT max(installed_rank) AS highest FROM ${history.table}`);
    const rank = BigInt(toText(last?.highest)) + 1n;
    const columns =
      'installed_rank, version, description, type, script, checksum, installed_by, execution_time, success';
    const sql = `INSERT INTO ${history.table} (${columns}) VALUES (?, ?, ?, 'SQL', ?, ?, ${history.user}, 0, ?)`;
    await history.run(sql, rank, isRepeatable ? null : id, abbreviate(description), path, BigInt(checksum), false);
  },

  recordEnd: (_, history) => history.run(`UPDATE ${history.table} SET success = ? WHERE NOT success`, true),
};

function isPending(migration: FlywayMigration, rows: readonly Mapping[], history: History): boolean {
  const { id, path, isRepeatable, description, checksum } = migration;
  const last = rows.findLast((row) => {
    if (row.version === null) return isRepeatable && row.description === abbreviate(description);
    return !isRepeatable && compareVersions(toText(row.version), id) === 0;
  });
  if (!last || /^(?:DELETE|UNDO)/.test(toText(last.type))) return true;
  if (checksum === undefined || last.checksum === null || toText(last.checksum) === String(checksum)) return false;
  if (isRepeatable) return true;
  throw history.objection(`has another checksum for ${path}, which has changed since it was applied`);
}

function abbreviate(description: string): string {
  return description.length > MAX_DESCRIPTION_LENGTH
    ? `${description.slice(0, MAX_DESCRIPTION_LENGTH - 3)}...`
    : description;
}
