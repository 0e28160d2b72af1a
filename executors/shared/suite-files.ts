import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Place, StepContext, TextFile } from '../../src/contract/executor.ts';
import { InputError } from '../../src/contract/executor.ts';
import { statOf } from '../../src/files/glob.ts';
import { describeFileError } from '../../src/support/errors.ts';

/** Venom looks in the suite's folder even for a path that starts with a slash. */
export function pathInSuite(path: string, { workdir }: StepContext): string {
  const joined = join(workdir, path);
  return isAbsolute(path) && !existsSync(joined) ? path : joined;
}

export function readFile(path: string, namedAt: Place, context: StepContext): TextFile {
  const file = context.readText(pathInSuite(path, context), namedAt);
  // Where lines end in a bare CR, the first `--` comment would swallow the rest of the file.
  return file.text.includes('\n') ? file : { ...file, text: file.text.replaceAll('\r', '\n') };
}

/** The place from an offset to the end of its line. */
export function restOfLine(file: TextFile, start: number): Place {
  const lineEnd = /[\r\n]/g;
  lineEnd.lastIndex = start;
  return { file, start, end: lineEnd.exec(file.text)?.index ?? file.text.length };
}

/** The names of the files directly in a folder, in order. */
export function listFileNames(folder: string, namedAt: Place, context: StepContext): string[] {
  const path = pathInSuite(folder, context);
  let names: string[];
  try {
    names = readdirSync(path).sort();
  } catch (error) {
    throw new InputError(`cannot read the folder ${folder}: ${describeFileError(error)}`, namedAt);
  }
  return names.filter((name) => !statOf(join(path, name))?.isDirectory());
}
