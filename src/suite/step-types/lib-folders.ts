import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { venomOperators } from '../../../assertions/index.ts';
import { addedTypes } from '../../../executors/index.ts';
import { mistake, warning } from '../../diagnostics/diagnostic.ts';
import { isFolder } from '../../files/glob.ts';
import type { Compiler } from '../compile/expression.ts';
import { type ExecutorFile, readLibFolder } from './executor-files.ts';
import { StepTypes } from './step-types.ts';

/** Finds the user executors of each suite: in the `--lib-dir` folders and `./lib`, then in `lib` beside the suite. */
export class LibFolders {
  readonly #cwd: string;
  readonly #compiler: Compiler;
  readonly #folders: string[];
  readonly #files = new Map<string, ExecutorFile>();
  readonly #shared: StepTypes;
  readonly #bySuiteFolder = new Map<string, StepTypes>();

  constructor(libDirs: readonly string[], compiler: Compiler) {
    this.#cwd = compiler.cwd;
    this.#compiler = compiler;
    for (const folder of libDirs) {
      if (!this.#exists(folder)) compiler.report(warning(`the lib folder ${folder} does not exist`));
    }
    this.#folders = [...libDirs, 'lib'].filter((folder) => this.#exists(folder));
    for (const folder of this.#folders) this.#addFolder(folder, this.#files);
    this.#shared = new StepTypes(this.#files, this.#folders, compiler);
  }

  forSuite(path: string): StepTypes {
    const folder = join(dirname(path), 'lib');
    const stepTypes = this.#bySuiteFolder.get(folder) ?? this.#withFolder(folder);
    this.#bySuiteFolder.set(folder, stepTypes);
    return stepTypes;
  }

  /** The step types of every folder that has been asked for. */
  get all(): StepTypes[] {
    return [...new Set([this.#shared, ...this.#bySuiteFolder.values()])];
  }

  #withFolder(folder: string): StepTypes {
    const isShared = this.#folders.some((shared) => resolve(this.#cwd, shared) === resolve(this.#cwd, folder));
    if (isShared || !this.#exists(folder)) return this.#shared;
    const files = new Map<string, ExecutorFile>();
    this.#addFolder(folder, files);
    for (const [name, shared] of this.#files) {
      // Venom never looks beside the suite, so the executor that it would have used still wins.
      const hidden = files.get(name);
      if (hidden && hidden.span.source.text !== shared.span.source.text) {
        this.#compiler.report(warning(`"${name}" is ignored: ${shared.span.source.path} defines it too`, hidden.span));
      }
      files.set(name, shared);
    }
    return new StepTypes(files, [...this.#folders, folder], this.#compiler);
  }

  #addFolder(folder: string, files: Map<string, ExecutorFile>): void {
    const { report, toolbox } = this.#compiler;
    for (const file of readLibFolder(folder, this.#cwd, report)) {
      const { name, span } = file;
      const twin = files.get(name);
      if (venomOperators.has(name)) report(mistake(`"${name}" is the name of a built-in operator`, span));
      else if (toolbox.executors.has(name) && !addedTypes.has(name))
        report(warning(`"${name}" is ignored: a built-in step type or a plugin has that name`, span));
      else if (!twin) files.set(name, file);
      else if (this.#realPath(twin) !== this.#realPath(file)) {
        report(mistake(`the user executor "${name}" is already defined in ${twin.span.source.path}`, span));
      }
    }
  }

  #exists(folder: string): boolean {
    return isFolder(resolve(this.#cwd, folder));
  }

  #realPath({ span }: ExecutorFile): string {
    return realpathSync(resolve(this.#cwd, span.source.path));
  }
}
