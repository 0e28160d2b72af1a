import { extname, join } from 'node:path';
import type { StepContext, TextFile } from '../../src/contract/executor.ts';
import { listFileNames, readFile } from '../shared/suite-files.ts';

/** Reads the files with these extensions that are directly in a folder, in order of name. `key` names the folder. */
export function readFolder(folder: string, key: string, extensions: string[], context: StepContext): TextFile[] {
  const wanted = listFileNames(folder, key, context).filter((name) => extensions.includes(extname(name)));
  if (wanted.length === 0) context.warn(`${folder} has no ${extensions.join(' or ')} file`, key);
  return wanted.map((name) => readFile(join(folder, name), key, context));
}
