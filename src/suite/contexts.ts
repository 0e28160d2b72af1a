import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { mistake } from '../diagnostics/diagnostic.ts';
import { statOf } from '../files/glob.ts';
import { compileContainer, type Loader } from './container.ts';
import { expectMapping, Fields } from './fields.ts';
import { readYaml } from './files/read.ts';
import type { Context } from './model.ts';
import { keepingWarnings } from './warnings.ts';

const FILE_NAMES = ['_context.yml', '_context.yaml'];
const WRITABLE_BY_ALL = 0o002;

/** Loads each `_context.yml` once. */
export class Contexts {
  readonly #loader: Loader;
  readonly #byFile = new Map<string, Context | undefined>();
  readonly #byFolder = new Map<string, readonly Context[]>();

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  get all(): Context[] {
    return [...this.#byFile.values()].filter((context) => context !== undefined);
  }

  /** The contexts around a suite, outermost first. */
  async around(suitePath: string): Promise<readonly Context[]> {
    const contexts = this.#byFolder.get(dirname(suitePath)) ?? (await this.#loadAround(suitePath));
    this.#byFolder.set(dirname(suitePath), contexts);
    return contexts;
  }

  async #loadAround(suitePath: string): Promise<Context[]> {
    const contexts: Context[] = [];
    for (const [path, twin] of contextFilesAround(suitePath, this.#loader.cwd)) {
      if (path === undefined) continue;
      if (!this.#byFile.has(path)) {
        if (twin) this.#loader.report(mistake(`a folder has one context, and both ${path} and ${twin} are there`));
        this.#byFile.set(path, await this.#load(path, [...contexts]));
      }
      const context = this.#byFile.get(path);
      if (context) contexts.push(context);
    }
    return contexts;
  }

  async #load(path: string, outer: readonly Context[]): Promise<Context | undefined> {
    const { cwd, report } = this.#loader;
    const own = keepingWarnings(report);
    const node = expectMapping(readYaml(path, cwd, own.report), 'a context', report);
    if (!node) return undefined;
    const fields = new Fields(node);
    const cases = fields.entry('testcases');
    if (cases) report(mistake('a context has no cases; move them into a suite beside it', cases.key));
    const context = await compileContainer(fields, outer, own, this.#loader);
    fields.warnOfUnknown('a context', own.report);
    return context;
  }
}

/** For each folder from the outermost down to the suite's, the context files in it. */
export function contextFilesAround(suitePath: string, cwd: string): string[][] {
  return foldersAround(dirname(resolve(cwd, suitePath)), cwd).map((folder) =>
    FILE_NAMES.map((name) => join(folder, name))
      .filter((file) => statOf(file)?.isFile())
      .map((file) => relative(cwd, file)),
  );
}

/**
 * The folders that may hold a suite's contexts, from the working directory down to the suite's own.
 * For a suite outside the working directory, the search goes up and stops before the first folder that also holds
 * the working directory, or that everyone may write to: anyone could have left a context in /tmp.
 */
function foldersAround(folder: string, cwd: string): string[] {
  if (holds(folder, cwd)) return [folder];
  const parent = dirname(folder);
  const isForeign = () => holds(parent, cwd) || ((statOf(parent)?.mode ?? 0) & WRITABLE_BY_ALL) !== 0;
  const isLast = parent === folder || (!holds(cwd, parent) && isForeign());
  return isLast ? [folder] : [...foldersAround(parent, cwd), folder];
}

function holds(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
