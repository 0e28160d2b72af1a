import { InputError } from '../../../src/contract/executor.ts';
import { readWhole } from '../../../src/files/read.ts';
import { describeFileError } from '../../../src/support/errors.ts';

/** Reads the bytes of a file that the step names under `key`. */
export function readInputFile(path: string, key: string): Buffer {
  try {
    return readWhole(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`, key);
  }
}
