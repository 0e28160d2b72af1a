import { constants } from 'node:buffer';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { codeOf, messageOf } from '../../../src/support/errors.ts';
import { bodyTooLarge } from '../message.ts';

/** Undoes the codings of a `Content-Encoding` header, last first. Gives `undefined` if one is not known. */
export async function decompress(body: Buffer, header: string, maxBytes: number): Promise<Buffer | undefined> {
  let bytes = body;
  for (const coding of header.toLowerCase().split(/ *, */).reverse()) {
    if (coding === 'identity') continue;
    const decoder = decoderFor(coding, bytes);
    if (!decoder) return undefined;
    try {
      bytes = await promisify(decoder)(bytes, { maxOutputLength: Math.min(maxBytes, constants.MAX_LENGTH) });
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge(maxBytes);
      throw new Error(`the response body is not valid ${coding}: ${messageOf(error)}`);
    }
  }
  return bytes;
}

function decoderFor(coding: string, bytes: Buffer): typeof gunzip | undefined {
  if (coding === 'gzip' || coding === 'x-gzip') return gunzip;
  if (coding === 'br') return brotliDecompress as typeof gunzip;
  if (coding !== 'deflate') return undefined;
  // Some servers leave out the zlib wrapper that `deflate` calls for.
  return ((bytes[0] ?? 0) & 0x0f) === 0x08 ? inflate : inflateRaw;
}
