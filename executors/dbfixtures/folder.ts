import { extname, join } from 'node:path';
import type { StepContext, TextFile } from '../../src/contract/executor.ts';
import { fileNamesIn, readFile } from '../shared/suite-files.ts';

/** The files of some kinds that are directly in the folder that a key of the step names, in order of name. */
export function readFolder(folder: string, key: string, extensions: string[], context: StepContext): TextFile[] {
  const wanted = fileNamesIn(folder, key, context).filter((name) => extensions.includes(extname(name)));
  if (wanted.length === 0) context.warn(`${folder} has no ${extensions.join(' or ')} file`, key);
  return wanted.map((name) => readFile(join(folder, name), key, context));
}
