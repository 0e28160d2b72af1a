import { resolve } from 'node:path';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { writeWhole } from '../../../src/files/write.ts';
import { describeFileError } from '../../../src/support/errors.ts';
import type { Response } from '../message.ts';

export function saveBody(path: string, { body, decoded }: Response, { workdir }: StepContext): void {
  try {
    writeWhole(resolve(workdir, path), decoded ?? body);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${describeFileError(error)}`, 'save_body');
  }
}
