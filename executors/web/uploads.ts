import { resolve } from 'node:path';
import { InputError, type Place, type StepContext } from '../../src/contract/executor.ts';
import { statOf } from '../../src/files/glob.ts';

/** The path of a file that is beside the suite or in the working directory. */
export function findUpload(file: string, place: Place, { workdir, cwd }: StepContext): string {
  const path = [resolve(workdir, file), resolve(cwd, file)].find((candidate) => statOf(candidate)?.isFile());
  if (!path) throw new InputError(`there is no file ${file}`, place);
  return path;
}
