import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { FixturesInput } from '../input.ts';
import { MigrationFolder } from './folder.ts';
import { FORMAT_NAMES, type FormatName, type MigrationFormat } from './format.ts';
import { dbmate } from './formats/dbmate.ts';
import { flyway } from './formats/flyway.ts';
import { golangMigrate } from './formats/golang-migrate.ts';
import { goose } from './formats/goose.ts';
import { prisma } from './formats/prisma.ts';
import { sqlMigrate } from './formats/sql-migrate.ts';
import type { MigratedDialect, Migration } from './migration.ts';

const FORMATS: Record<FormatName, MigrationFormat> = {
  'sql-migrate': sqlMigrate,
  flyway,
  goose,
  'golang-migrate': golangMigrate,
  dbmate,
  prisma,
};

export interface Migrations {
  readonly format: MigrationFormat;
  readonly columns: string;
  readonly all: readonly Migration[];
}

export function readMigrations(input: FixturesInput, dialect: MigratedDialect, context: StepContext): Migrations {
  const folder = new MigrationFolder(input.migrations, dialect, context);
  const name = input.migrationsFormat ?? detectFormat(folder);
  const format = FORMATS[name];
  const all = format.read(folder);
  const wanted = name === 'sql-migrate' ? '.sql file' : `migration of ${name}`;
  if (all.length === 0) context.warn(`${folder.path} has no ${wanted}`, 'migrations');
  return { format, columns: format.columns[dialect], all };
}

/** sql-migrate takes files of any name, and is all that Venom reads, so its marker settles the matter. */
function detectFormat(folder: MigrationFolder): FormatName {
  if (sqlMigrate.recognizes(folder)) return 'sql-migrate';
  const [name, ...others] = FORMAT_NAMES.filter((one) => FORMATS[one].recognizes(folder));
  if (others.length === 0) return name ?? 'sql-migrate';
  const message = `${folder.path} has files of ${[name, ...others].join(' and of ')}; choose with migrationsFormat`;
  throw new InputError(message, 'migrations');
}
