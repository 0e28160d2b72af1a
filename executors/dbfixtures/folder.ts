import { readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { statOf } from '../../src/files/glob.ts';
import { describeFileError } from '../../src/support/errors.ts';
import { pathInSuite, readFile } from '../sql/files.ts';

/** The files of some kinds that are directly in the folder that a key of the step names, in order of name. */
export function readFolder(folder: string, key: string, extensions: string[], context: StepContext): TextFile[] {
  const wanted = fileNamesIn(folder, key, context).filter((name) => extensions.includes(extname(name)));
  if (wanted.length === 0) context.warn(`${folder} has no ${extensions.join(' or ')} file`, key);
  return wanted.map((name) => readFile(join(folder, name), key, context));
}

/** The names of the files directly in a folder, in order. */
export function fileNamesIn(folder: string, namedAt: Place, context: StepContext): string[] {
  const path = pathInSuite(folder, context);
  let names: string[];
  try {
    names = readdirSync(path).sort();
  } catch (error) {
    throw new InputError(`cannot read the folder ${folder}: ${describeFileError(error)}`, namedAt);
  }
  return names.filter((name) => !statOf(join(path, name))?.isDirectory());
}
