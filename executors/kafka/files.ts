import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { describeFileError } from '../../src/values/errors.ts';
import { readWhole } from '../../src/values/read-file.ts';

export function readBytes(written: string, namedAt: Place, { workdir, cwd }: StepContext): Buffer {
  const path = locate(written, workdir);
  try {
    return readWhole(path);
  } catch (error) {
    throw new InputError(`cannot read ${relative(cwd, path)}: ${describeFileError(error)}`, namedAt);
  }
}

export function readText(written: string, namedAt: Place, context: StepContext): TextFile {
  return context.readText(locate(written, context.workdir), namedAt);
}

/** Venom looks under the suite's folder even for a path that starts with a slash. */
function locate(written: string, workdir: string): string {
  const underSuite = join(workdir, written);
  return isAbsolute(written) && existsSync(underSuite) ? underSuite : resolve(workdir, written);
}
