import { InputError, type TextFile } from '../../../../src/contract/executor.ts';
import { toText } from '../../../../src/values/text.ts';
import { restOfLine } from '../../../shared/suite-files.ts';
import type { Dialect } from '../../../sql/database.ts';
import { statementsIn } from '../../../sql/statements.ts';
import type { MigrationFormat } from '../format.ts';
import type { Work } from '../migration.ts';
import { readPlainSql } from '../plain-sql.ts';

const MARKERS = /^--[ \t]*migrate:(?<direction>up|down)(?<options>[ \t].*)?$/gm;
const COLUMNS = '(version varchar(128) PRIMARY KEY)';

export const dbmate: MigrationFormat = {
  defaultTable: 'schema_migrations',
  columns: { postgres: COLUMNS, mysql: COLUMNS, sqlite: COLUMNS },

  recognizes: (folder) => folder.hasSqlWith(/^--\s*migrate:up\b/m),

  read(folder) {
    // dbmate goes by the names, not by the values of their numbers, and keeps leading zeros.
    const migrations = folder.keepNamed(folder.sqlNames, /^\d/, '20300131120000_users.sql').map((path) => ({
      path,
      id: path.replace(/\D.*/s, ''),
      work: readUpSections(folder.read(path), folder.dialect),
    }));
    const twin = migrations.find(({ id }, index) => migrations.findIndex((other) => other.id === id) < index);
    if (twin) throw folder.refuse(twin.path, `another file has the same version`);
    return migrations;
  },

  async findPending(migrations, history) {
    const rows = await history.run(`SELECT version FROM ${history.table}`);
    const applied = new Set(rows.map(({ version }) => toText(version)));
    return migrations.filter(({ id }) => !applied.has(id));
  },

  recordEnd: ({ id }, history) => history.run(`INSERT INTO ${history.table} (version) VALUES (?)`, id),
};

function readUpSections(file: TextFile, dialect: Dialect): Work {
  const markers = [...file.text.matchAll(MARKERS)];
  const [first] = markers;
  const [stray] = statementsIn(file.text.slice(0, first?.index), dialect);
  if (first?.groups?.direction !== 'up' || stray) {
    throw new InputError(
      'a migration needs the line "-- migrate:up" before its SQL',
      restOfLine(file, stray?.start ?? 0),
    );
  }
  // If the marker had a slip, the statements that undo the migration would run as part of it.
  if (markers.at(-1)?.groups?.direction !== 'down') {
    throw new InputError(
      'this section needs a "-- migrate:down" after it',
      restOfLine(file, markers.at(-1)?.index ?? 0),
    );
  }
  const sections = markers.flatMap(({ index, groups }, position) => {
    const section = { start: index, end: markers[position + 1]?.index ?? index, options: groups?.options ?? '' };
    return groups?.direction === 'up' ? [section] : [];
  });
  const { script, isTransactional } = readPlainSql(file, dialect, sections);
  const optsOut = sections.some(({ options }) => /\btransaction:false\b/.test(options));
  return { script, isTransactional: isTransactional && !optsOut };
}
