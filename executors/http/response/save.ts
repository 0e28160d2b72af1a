import { resolve } from 'node:path';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { statOf } from '../../../src/files/glob.ts';
import { writeWhole } from '../../../src/files/write.ts';
import { describeFileError } from '../../../src/support/errors.ts';
import type { Response } from '../message.ts';

export function saveBody(path: string, { body, decoded }: Response, { workdir }: StepContext): void {
  const file = resolve(workdir, path);
  const existing = statOf(file);
  // The file is replaced and not written into, which would be the end of /dev/null.
  if (existing && !existing.isFile() && !existing.isDirectory()) {
    throw new InputError(`cannot write ${path}: it is not a plain file`, 'save_body');
  }
  try {
    writeWhole(file, decoded ?? body);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${describeFileError(error)}`, 'save_body');
  }
}
