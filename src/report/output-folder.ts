import { appendFileSync, closeSync, constants, mkdirSync, openSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DiagnosticError, runError } from '../diagnostics/diagnostic.ts';
import { writeWhole } from '../files/write.ts';
import { codeOf, describeFileError } from '../support/errors.ts';

const DESCRIPTOR = /^\/dev\/(?:stderr|fd\/\d+)$/;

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

  /** For a file that the user has named. It may be a link, a pipe or a device, none of which may be replaced. */
  writeThrough(name: string, content: string): string {
    return this.#change(name, (path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isFIFO()) writeToPipe(path, content);
      else if (stats && (!stats.isFile() || DESCRIPTOR.test(path))) appendFileSync(path, content);
      else writeWhole(stats ? realpathSync(path) : path, content);
    });
  }

  append(name: string, content: string): void {
    this.#change(name, (path) => {
      // A step may have cleaned the folder away.
      mkdirSync(this.#absolute, { recursive: true });
      appendFileSync(path, content);
    });
  }

  #change(name: string, change: (path: string) => void): string {
    const shown = join(this.#shown, name);
    guard(`cannot write ${shown}`, () => change(join(this.#absolute, name)));
    return shown;
  }
}

/** Opening a pipe that has no reader would wait for ever, deaf to signals. */
function writeToPipe(path: string, content: string): void {
  let probe: number;
  try {
    probe = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw codeOf(error) === 'ENXIO' ? new Error('nothing reads from this pipe') : error;
  }
  try {
    appendFileSync(path, content);
  } finally {
    closeSync(probe);
  }
}

function guard(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new DiagnosticError(runError(`${what}: ${describeFileError(error)}`));
  }
}
