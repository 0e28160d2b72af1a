import { basename, relative, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { InputError } from '../../../../src/contract/executor.ts';
import { isFolder, matchFiles, statOf } from '../../../../src/files/glob.ts';
import { restOfLine } from '../../../shared/suite-files.ts';
import type { MigrationFolder } from '../folder.ts';
import type { Migration } from '../migration.ts';
import { readPlainSql } from '../plain-sql.ts';

/** The id is the version, or for a repeatable migration the description. */
export interface FlywayMigration extends Migration {
  readonly isRepeatable: boolean;
  readonly description: string;
  /** Not known for one that is not SQL. */
  readonly checksum?: number;
}

export const MIGRATION_NAME = /(?:^|\/)(?:V(?<version>\d+(?:[._]\d+)*)|R(?=__))(?:__(?<description>[^/]*))?\.\w+$/;
const UNDO_NAME = /(?:^|\/)U\d[\d._]*__[^/]*$/;
const BASELINE_NAME = /^B\d[\d._]*__/;
const CALLBACK_NAME =
  /^(?:before|after)(?:Each)?Migrate(?:Statement|Applied)?(?:__.*)?\.sql$|^afterVersioned|^beforeRepeatables/;
const PROGRAMS = '**/{V,R}*__*.{java,kt,scala,groovy,class,sh,bash,py,ps1,bat,cmd}';

/** Versioned migrations come first, and repeatable ones after them. Flyway looks into subfolders too. */
export function readFlywayFolder(folder: MigrationFolder): FlywayMigration[] {
  const sqlFiles = folder.find('**/*.sql').filter((path) => !UNDO_NAME.test(path));
  for (const path of sqlFiles) {
    if (CALLBACK_NAME.test(basename(path))) throw folder.refuse(path, "Flyway's callbacks are not supported");
    if (BASELINE_NAME.test(basename(path))) throw folder.refuse(path, "Flyway's baseline migrations are not supported");
  }
  const programs = findPrograms(folder).filter((path) => MIGRATION_NAME.test(path));
  const paths = [...folder.keepNamed(sqlFiles, MIGRATION_NAME, 'V1__users.sql or R__views.sql'), ...programs];
  const all = paths.map((path) => readMigration(path, folder));
  return [
    ...folder.sortByVersion(all.filter(({ isRepeatable }) => !isRepeatable)),
    ...folder.sortByName(
      all.filter(({ isRepeatable }) => isRepeatable),
      'description',
    ),
  ];
}

/** In a Maven or Gradle project, the classes of src/main/java end up beside the files of src/main/resources. */
function findPrograms({ location }: MigrationFolder): string[] {
  const sources = ['java', 'kotlin'].map((language) =>
    resolve(location).replace(/(?<=[\\/]src[\\/]\w+[\\/])resources(?=[\\/])/, language),
  );
  return [...new Set([resolve(location), ...sources])]
    .filter(isFolder)
    .flatMap((root) => matchFiles(PROGRAMS, root).map((path) => relative(location, resolve(root, path))))
    .filter((path) => !path.includes('$'));
}

function readMigration(path: string, folder: MigrationFolder): FlywayMigration {
  const { version, description: written = '' } = MIGRATION_NAME.exec(path)?.groups ?? {};
  const description = written.replaceAll('_', ' ');
  const named = { path, id: version?.replaceAll('_', '.') ?? description, isRepeatable: !version, description };
  if (!path.endsWith('.sql'))
    return { ...named, work: folder.refuse(path, 'it is not SQL; apply it with Flyway first') };
  // Flyway sums the lines without their ends, and stores the sum with a sign.
  const checksum = crc32(folder.read(path).text.replace(/[\r\n]/g, '')) | 0;
  return { ...named, checksum, work: readWork(path, folder) };
}

function readWork(path: string, folder: MigrationFolder): Migration['work'] {
  const file = folder.read(path);
  const settings = readSettings(`${path}.conf`, folder);
  const unknown = [...settings.keys()].find(
    (name) => !['executeInTransaction', 'placeholderReplacement'].includes(name),
  );
  if (unknown !== undefined) return folder.refuse(path, `the setting ${unknown} in its .conf file is not supported`);
  const placeholder = settings.get('placeholderReplacement') === 'false' ? null : /\$\{[^}\n]+\}/.exec(file.text);
  if (placeholder) {
    const message = `the placeholder ${placeholder[0]} cannot be filled in; apply this migration with Flyway first`;
    return new InputError(message, restOfLine(file, placeholder.index));
  }
  const { script, isTransactional } = readPlainSql(file, folder.dialect);
  return { script, isTransactional: isTransactional && settings.get('executeInTransaction') !== 'false' };
}

function readSettings(path: string, folder: MigrationFolder): Map<string, string> {
  const text = statOf(resolve(folder.location, path)) ? folder.read(path).text : '';
  const pairs = text.matchAll(/^[ \t]*([\w.]+)[ \t]*=[ \t]*(\S*)/gm);
  return new Map(Array.from(pairs, ([, name = '', value = '']) => [name, value]));
}
