import { appendFileSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DiagnosticError, runError } from '../diagnostics/diagnostic.ts';
import { describeFileError } from '../values/errors.ts';
import { writeWhole } from '../values/write-file.ts';

/** The folder that reports, dumps and the log go to. A file that cannot be written ends the run. */
export class OutputFolder {
  readonly #shown: string;
  readonly #absolute: string;

  /** Creates the folder at once, so that a run does not end on finding that it has nowhere to report. */
  constructor(path: string, cwd: string) {
    this.#shown = path;
    this.#absolute = resolve(cwd, path);
    guard(`cannot create the folder ${path}`, () => mkdirSync(this.#absolute, { recursive: true }));
  }

  /** Returns the path as messages show it. */
  write(name: string, content: string): string {
    return this.#change(name, (path) => writeWhole(path, content));
  }

  append(name: string, content: string): void {
    this.#change(name, (path) => appendFileSync(path, content));
  }

  #change(name: string, change: (path: string) => void): string {
    const shown = join(this.#shown, name);
    guard(`cannot write ${shown}`, () => change(join(this.#absolute, name)));
    return shown;
  }
}

function guard(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new DiagnosticError(runError(`${what}: ${describeFileError(error)}`));
  }
}
