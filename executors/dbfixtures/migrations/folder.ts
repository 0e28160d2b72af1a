import { join } from 'node:path';
import { InputError, type StepContext, type TextFile } from '../../../src/contract/executor.ts';
import { matchFiles } from '../../../src/files/glob.ts';
import { listFileNames, pathInSuite, readFile } from '../../shared/suite-files.ts';
import { compareTexts, compareVersions, type MigratedDialect, type Migration } from './migration.ts';

/** The folder that a step's `migrations` names. Each file is read once, and only if it is asked for. */
export class MigrationFolder {
  readonly path: string;
  readonly dialect: MigratedDialect;
  /** The files directly in it, in order. */
  readonly names: readonly string[];
  readonly #context: StepContext;
  readonly #files = new Map<string, TextFile>();

  constructor(path: string, dialect: MigratedDialect, context: StepContext) {
    this.path = path;
    this.dialect = dialect;
    this.names = listFileNames(path, 'migrations', context);
    this.#context = context;
  }

  get location(): string {
    return pathInSuite(this.path, this.#context);
  }

  get sqlNames(): string[] {
    return this.names.filter((name) => name.endsWith('.sql'));
  }

  get warn(): StepContext['warn'] {
    return this.#context.warn;
  }

  /** The paths inside it that match a glob. */
  find(pattern: string): string[] {
    return matchFiles(pattern, this.location);
  }

  read(path: string): TextFile {
    const file = this.#files.get(path) ?? readFile(join(this.path, path), 'migrations', this.#context);
    this.#files.set(path, file);
    return file;
  }

  hasSqlWith(marker: RegExp): boolean {
    return this.sqlNames.some((name) => marker.test(this.read(name).text));
  }

  /** Gives the names that have the form, and warns of the others, which may be migrations with a slip in their name. */
  keepNamed(names: readonly string[], form: RegExp, example: string): string[] {
    for (const name of names.filter((one) => !form.test(one))) this.warnOfName(name, example);
    return names.filter((name) => form.test(name));
  }

  warnOfName(path: string, example: string): void {
    this.warn(`${join(this.path, path)} is not applied, since it is not named like ${example}`, 'migrations');
  }

  /** For the formats whose ids are versions. */
  sortByVersion<Kind extends Migration>(migrations: readonly Kind[]): Kind[] {
    return this.#sort(migrations, compareVersions, 'version');
  }

  /** For ids that are texts. `noun` is what the format calls them. */
  sortByName<Kind extends Migration>(migrations: readonly Kind[], noun: string): Kind[] {
    return this.#sort(migrations, compareTexts, noun);
  }

  /** A history could not tell two migrations with one id apart. */
  #sort<Kind extends Migration>(migrations: readonly Kind[], compare: typeof compareTexts, noun: string): Kind[] {
    const sorted = migrations.toSorted((a, b) => compare(a.id, b.id));
    for (const [index, { id, path }] of sorted.entries()) {
      const next = sorted[index + 1];
      if (next && compare(id, next.id) === 0) throw this.refuse(path, `${next.path} has the same ${noun}`);
    }
    return sorted;
  }

  refuse(path: string, cause: string): InputError {
    return new InputError(`cannot apply ${join(this.path, path)}: ${cause}`, 'migrations');
  }
}
