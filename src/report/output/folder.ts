import {
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { DiagnosticError, runError } from '../../diagnostics/diagnostic.ts';
import { appendContent, type Content, expectWritable, writeWhole } from '../../files/write.ts';
import { codeOf, describeFileError } from '../../support/errors.ts';

const DESCRIPTOR = /^\/dev\/(?:stdout|stderr|fd\/\d+)$/;

/** The folder that reports, dumps and the log go to. */
export class OutputFolder {
  readonly #shown: string;
  readonly #absolute: string;

  /** Creates the folder at once, so that a run does not end on finding that it has nowhere to report. */
  constructor(path: string, cwd: string) {
    this.#shown = path;
    this.#absolute = resolve(cwd, path);
    guard(`cannot create the folder ${path}`, () => mkdirSync(this.#absolute, { recursive: true }));
  }

  /** Throws now if `writeThrough` is bound to fail later. */
  expectWritable(name: string): void {
    this.#change(name, (path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new Error('it is a folder');
      if (!isStream(path)) expectWritable(stats ? realpathSync(path) : path);
    });
  }

  /** Returns the path as messages show it. */
  write(name: string, content: Content): string {
    return this.#change(name, (path) => writeWhole(path, content));
  }

  /** For a file that the user has named. It may be a link, a pipe or a device, none of which may be replaced. */
  writeThrough(name: string, content: Content): string {
    return this.#change(name, (path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isFIFO()) writeToPipe(path, content);
      else if (isStream(path)) appendContent(path, content);
      else writeWhole(stats ? realpathSync(path) : path, content);
    });
  }

  append(name: string, content: Content): void {
    this.#change(name, (path) => {
      // A step may have cleaned the folder away.
      mkdirSync(this.#absolute, { recursive: true });
      appendContent(path, content);
    });
  }

  #change(name: string, change: (path: string) => void): string {
    const shown = join(this.#shown, name);
    guard(`cannot write ${shown}`, () => change(join(this.#absolute, name)));
    return shown;
  }
}

/** Removes the report of an earlier run. A link stays, and its file is emptied. */
export function discardReport(path: string): void {
  try {
    if (isStream(path) || !statSync(path).isFile()) return;
    if (lstatSync(path).isSymbolicLink()) truncateSync(path);
    else rmSync(path);
  } catch {
    // There is none, or writing the new one will fail too and say why.
  }
}

/** A pipe, a device or an open descriptor, which can only be added to. */
export function isStream(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && (!stats.isFile() || DESCRIPTOR.test(path));
}

/** Opening a pipe that has no reader would wait for ever, deaf to signals. */
export function probePipe(path: string): number {
  try {
    return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw codeOf(error) === 'ENXIO' ? new Error('nothing reads from this pipe') : error;
  }
}

function writeToPipe(path: string, content: Content): void {
  const probe = probePipe(path);
  try {
    appendContent(path, content);
  } finally {
    closeSync(probe);
  }
}

export function guard<Result>(what: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new DiagnosticError(runError(`${what}: ${describeFileError(error)}`));
  }
}
