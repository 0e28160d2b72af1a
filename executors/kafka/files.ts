import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { describeFileError, messageOf } from '../../src/values/errors.ts';
import { parseLeadingJson } from '../../src/values/json-parse.ts';
import { readWhole } from '../../src/values/read-file.ts';
import type { Value } from '../../src/values/value.ts';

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

export function parseJsonFile(file: TextFile): Value {
  const value = parseLeadingJson(file.text);
  if (value !== undefined) return value;
  const complaint = syntaxErrorIn(file.text);
  const [, cause = complaint, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(complaint) ?? [];
  const start = position === undefined ? findOffset(complaint, file.text) : Number(position);
  throw new InputError(`${file.path} is not JSON: ${cause}`, { file, start, end: start + 1 });
}

export function syntaxErrorIn(text: string): string {
  try {
    JSON.parse(text);
    return 'it cannot be read';
  } catch (error) {
    // Some of these messages quote a cut of the text, in which a secret could no longer be found and hidden.
    return messageOf(error).replace(/, (?:\.\.\.)?".*is not valid JSON$/s, '');
  }
}

/** Node gives no position for a stray token. It is the last character of the shortest start that draws the complaint. */
function findOffset(complaint: string, text: string): number {
  if (!complaint.startsWith('Unexpected token')) return Math.max(0, text.trimEnd().length - 1);
  let [first, last] = [0, text.length - 1];
  while (first < last) {
    const middle = Math.floor((first + last) / 2);
    if (syntaxErrorIn(text.slice(0, middle + 1)) === complaint) last = middle;
    else first = middle + 1;
  }
  return first;
}

/** Venom looks under the suite's folder even for a path that starts with a slash. */
function locate(written: string, workdir: string): string {
  const underSuite = join(workdir, written);
  return isAbsolute(written) && existsSync(underSuite) ? underSuite : resolve(workdir, written);
}
