import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Mismatch, Operator } from '../src/contract/operator.ts';
import { decodeFile } from '../src/files/encoding.ts';
import { writeWhole } from '../src/files/write.ts';
import { ArgumentError, codeOf, describeFileError } from '../src/support/errors.ts';
import { Bytes } from '../src/values/bytes.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { formatJson } from '../src/values/json/format.ts';
import { parseJson } from '../src/values/json/parse.ts';
import type { Value } from '../src/values/value.ts';
import { ONE_ARGUMENT } from './subject.ts';

type Difference = Omit<Mismatch, 'expected'>;

export const snapshotOperators: Record<string, Operator> = {
  ShouldMatchSnapshot: {
    arguments: ONE_ARGUMENT,
    check({ value }, [name = ''], context) {
      const expected = `the snapshot ${name}`;
      if (value === undefined) return { expected, note: 'there is no value to compare or to store' };
      if (value === '') context.warn('the value is empty; for a binary response, use result.bodybytes');

      const path = resolve(context.workdir, name);
      const stored = guard(`read ${name}`, () => readIfThere(path));
      const difference = stored ? compare(stored, value) : { note: 'it does not exist; --update-snapshots writes it' };
      if (!difference || !context.updatesSnapshots) return difference && { expected, ...difference };
      guard(`write ${name}`, () => writeWhole(path, contentOf(value)));
      return undefined;
    },
  },
};

/** The stored format, which every later release must read: bytes and texts as they are, all else as JSON. */
function contentOf(value: Value): string | Buffer {
  if (value instanceof Bytes) return value.buffer;
  return typeof value === 'string' ? value : `${formatJson(value, { indent: '  ' })}\n`;
}

function compare(stored: Buffer, value: Value): Difference | undefined {
  if (value instanceof Bytes) return compareBytes(stored, value.buffer);
  const { text } = decodeFile(stored);
  if (typeof value === 'string') return stored.equals(Buffer.from(value)) ? undefined : compareText(text, value);
  const wanted = parseJson(text);
  if (wanted === undefined) return { note: 'the snapshot is not valid JSON' };
  return isJsonEqual(wanted, value) ? undefined : { wanted };
}

/** Git may have changed the line ends of the file, and an editor may have added a last one. */
function compareText(stored: string, value: string): Difference | undefined {
  const text = value.includes('\r') ? stored : stored.replaceAll('\r\n', '\n');
  const wanted = value.endsWith('\n') ? text : text.replace(/\n$/, '');
  return wanted === value ? undefined : { wanted };
}

function compareBytes(stored: Buffer, bytes: Buffer): Difference | undefined {
  if (stored.equals(bytes)) return undefined;
  const differing = stored.findIndex((byte, index) => byte !== bytes[index]);
  const offset = differing === -1 ? stored.length : differing;
  return { note: `the snapshot has ${stored.length} bytes, and the first difference is at offset ${offset}` };
}

function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function guard<Result>(what: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new ArgumentError(`cannot ${what}: ${describeFileError(error)}`);
  }
}
