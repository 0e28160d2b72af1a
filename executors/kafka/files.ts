import { relative, resolve } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { readWhole } from '../../src/files/read.ts';
import { describeFileError } from '../../src/support/errors.ts';
import { pathInSuite } from '../shared/suite-files.ts';

export function readBytes(written: string, namedAt: Place, context: StepContext): Buffer {
  const path = resolve(pathInSuite(written, context));
  try {
    return readWhole(path);
  } catch (error) {
    throw new InputError(`cannot read ${relative(context.cwd, path)}: ${describeFileError(error)}`, namedAt);
  }
}

export function readText(written: string, namedAt: Place, context: StepContext): TextFile {
  return context.readText(pathInSuite(written, context), namedAt);
}
