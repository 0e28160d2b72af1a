import { toText } from '../../../../src/values/text.ts';
import type { MigrationFormat } from '../format.ts';
import { type MarkerSyntax, readMarkedSql } from '../marked.ts';
import { compareTexts, compareVersions } from '../migration.ts';

const PREFIX = '-- +migrate ';
const NEAR_MARKER = /^\s*--\s*\+\s*migrate\b/i;

const SYNTAX: MarkerSyntax = {
  prefix: PREFIX,
  read(line, complain) {
    if (!line.startsWith(PREFIX)) {
      // If a Down marker is taken for a comment, its statements run as part of Up, and undo the migration.
      if (NEAR_MARKER.test(line)) complain(`this is only a comment; a marker's line starts with exactly "${PREFIX}"`);
      return undefined;
    }
    const [word, ...options] = line.slice(PREFIX.length).trim().split(/\s+/);
    if (word === 'Up' && options.includes('notransaction')) return [word, 'NoTransaction'];
    if (word === 'Up' || word === 'Down' || word === 'StatementBegin' || word === 'StatementEnd') return [word];
    complain('this marker is ignored; the known ones are Up, Down, StatementBegin and StatementEnd');
    return [];
  },
};

export const sqlMigrate: MigrationFormat = {
  defaultTable: 'gorp_migrations',
  columns: {
    postgres: '(id text not null primary key, applied_at timestamp with time zone)',
    mysql: '(id varchar(255) not null primary key, applied_at datetime) engine=InnoDB charset=UTF8',
    sqlite: '("id" varchar(255) not null primary key, "applied_at" datetime)',
  },

  recognizes: (folder) => folder.hasSqlWith(/^-- \+migrate /m),

  read: (folder) =>
    folder.sqlNames
      .sort(compareNames)
      .map((path) => ({ path, id: path, work: readMarkedSql(folder.read(path), SYNTAX, folder) })),

  async findPending(migrations, history) {
    const applied = (await history.run(`SELECT id FROM ${history.table}`)).map(({ id }) => toText(id));
    const unknown = applied.find((id) => !migrations.some((migration) => migration.id === id));
    if (unknown !== undefined) throw history.objection(`lists the migration ${unknown}, which is not in this folder`);
    return migrations.filter(({ id }) => !applied.includes(id));
  },

  recordEnd: ({ id }, history) =>
    history.run(`INSERT INTO ${history.table} (id, applied_at) VALUES (?, ?)`, id, history.now),
};

/** Names that start with a number come first, by its value: 2_b.sql, 10_a.sql, init.sql. */
function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => /^\d+/.exec(name)?.[0]);
  if (Boolean(first) !== Boolean(second)) return first ? -1 : 1;
  return compareVersions(first ?? '0', second ?? '0') || compareTexts(a, b);
}
