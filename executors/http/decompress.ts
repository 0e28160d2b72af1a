import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { codeOf, messageOf } from '../../src/values/errors.ts';
import { BODY_TOO_LARGE, MAX_BODY_BYTES } from './message.ts';

/** Undoes the codings of a `Content-Encoding` header, last first. Gives `undefined` if one is not known. */
export async function decompress(body: Buffer, header: string): Promise<Buffer | undefined> {
  let bytes = body;
  for (const coding of header.toLowerCase().split(/ *, */).reverse()) {
    if (coding === 'identity') continue;
    const decoder = decoderFor(coding, bytes);
    if (!decoder) return undefined;
    try {
      bytes = await promisify(decoder)(bytes, { maxOutputLength: MAX_BODY_BYTES });
    } catch (error) {
      const isTooLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
      throw new Error(isTooLarge ? BODY_TOO_LARGE : `the response body is not valid ${coding}: ${messageOf(error)}`);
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
