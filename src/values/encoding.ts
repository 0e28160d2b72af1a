import { isUtf8 } from 'node:buffer';
import { lazyPackage } from './lazy.ts';

// Node's own TextDecoder reads Windows-1252 as Latin-1 in some releases, which loses € and curly quotes.
const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite');

export interface DecodedText {
  readonly text: string;
  /** Set when the bytes were not Unicode and were read as Windows-1252. */
  readonly isGuess: boolean;
}

/** Decodes a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. */
export function decodeFile(bytes: Buffer): DecodedText {
  const utf16 = detectUtf16(bytes);
  if (utf16) return { text: iconv().decode(bytes, utf16), isGuess: false };
  if (isUtf8(bytes)) return { text: withoutByteOrderMark(bytes.toString()), isGuess: false };
  return { text: iconv().decode(bytes, 'windows-1252'), isGuess: true };
}

/** Decodes bytes in a named character set, or as UTF-8 when the name is unknown. */
export function decodeCharset(bytes: Buffer, charset: string | undefined): string {
  if (charset === undefined || /^utf-?8$/i.test(charset)) return bytes.toString();
  return iconv().encodingExists(charset) ? iconv().decode(bytes, charset) : bytes.toString();
}

export function withoutByteOrderMark(text: string): string {
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Without a mark, the zero byte beside an ASCII first character gives UTF-16 away. */
function detectUtf16(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes;
  if (first === undefined || second === undefined) return undefined;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}
