import type { Readable } from 'node:stream';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { describeSize, MIB } from '../../support/limits.ts';
import { type RawHeaders, valuesOf } from './headers.ts';

const MAX_BODY_BYTES = 32 * MIB;
export const BODY_TOO_LARGE = `the body is larger than ${describeSize(MAX_BODY_BYTES)}`;

/**
 * Gives `undefined` for a body that is too large. With `drains`, the stream is still read to its end, so that the
 * sender of a request can be told.
 */
export function readBody(stream: Readable, { drains = true } = {}): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else if (!drains) {
        stream.destroy();
        resolve(undefined);
      }
    });
    stream.on('end', () => resolve(size <= MAX_BODY_BYTES ? Buffer.concat(chunks) : undefined));
    stream.on('error', reject);
  });
}

/** A body that is not what its `Content-Encoding` says stays as it is. */
export function decompressed(body: Buffer, encoding: string | undefined): Buffer {
  const limit = { maxOutputLength: MAX_BODY_BYTES };
  try {
    if (encoding === 'gzip' || encoding === 'deflate') return unzipSync(body, limit);
    return encoding === 'br' ? brotliDecompressSync(body, limit) : body;
  } catch {
    return body;
  }
}

export function textOfBody(body: Buffer, headers: RawHeaders): string {
  return decompressed(body, valuesOf(headers, 'Content-Encoding')[0]).toString();
}
