import { decodeCharset } from '../../src/values/encoding.ts';

const ENCODED_WORD = /=\?([^?*\s]+)(?:\*[^?\s]*)?\?([bq])\?([^?]*)\?=/gi;

/** A header as it was written, but unfolded and decoded. The server's envelope would reword its addresses. */
export function headerOf(block: string, name: string): string {
  const unfolded = block.replace(/[ \t]*\r?\n[ \t]+/g, ' ');
  const line = unfolded.split(/\r?\n/).find((candidate) => candidate.toLowerCase().startsWith(`${name}:`));
  const value = line?.slice(name.length + 1).trim() ?? '';
  // Space between two encoded words only parts them.
  return value.replace(/(?<=\?=)\s+(?==\?)/g, '').replace(ENCODED_WORD, decodeWord);
}

function decodeWord(_word: string, charset: string, encoding: string, text: string): string {
  if (encoding.toLowerCase() === 'b') return decodeCharset(Buffer.from(text, 'base64'), charset);
  const toByte = (_: string, hex: string) => String.fromCharCode(Number.parseInt(hex, 16));
  const bytes = text.replaceAll('_', ' ').replace(/=([\da-f]{2})/gi, toByte);
  return decodeCharset(Buffer.from(bytes, 'latin1'), charset);
}
