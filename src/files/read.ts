import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { describeSize, LimitError, MAX_DATA_BYTES } from '../support/limits.ts';

const CHUNK_BYTES = 65_536;

/** Reads a whole file, which may be a pipe, unless it is too large. */
export function readWhole(path: string, maxBytes = MAX_DATA_BYTES): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return readStream(descriptor, maxBytes);
    if (stats.size > maxBytes) throw tooLarge(maxBytes);
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function tooLarge(maxBytes: number): LimitError {
  return new LimitError(`it is larger than ${describeSize(maxBytes)}`);
}

function readStream(descriptor: number, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let size = 0; size <= maxBytes; ) {
    const length = readSync(descriptor, chunk);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
    size += length;
  }
  throw tooLarge(maxBytes);
}
