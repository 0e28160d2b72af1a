import { isUtf8 } from 'node:buffer';
import { lazyPackage } from '../support/lazy.ts';

// Node's own TextDecoder reads Windows-1252 as Latin-1 in some releases, which loses € and curly quotes.
const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite');

/** One character of UTF-8 beyond ASCII, or else one byte beyond it, in a text that has a character for each byte. */
const SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}|[\x80-\xFF]/g;

/** Browsers look no further for a `meta`. */
const SEARCHED_BYTES = 1024;
const XML_DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)/;
const HTML_META = /<meta\s[^>]*?\bcharset\s*=\s*["']?([\w.:-]+)/i;
const COMMENT = /<!--.*?-->/gs;

export interface DecodedText {
  readonly text: string;
  /** The first character that was not Unicode and was read as Windows-1252, if there is one. */
  readonly firstGuess?: string;
}

/** Decodes a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. */
export function decodeFile(bytes: Buffer): DecodedText {
  const utf16 = detectUtf16(bytes);
  if (utf16) return { text: iconv().decode(bytes, utf16) };
  if (isUtf8(bytes)) return { text: withoutByteOrderMark(bytes.toString()) };
  return decodeMixed(bytes);
}

/** A file that is mostly UTF-8 stays so: one pasted byte must not garble the rest. */
function decodeMixed(bytes: Buffer): DecodedText {
  const sequences = (bytes.toString('latin1').match(SEQUENCE) ?? []).map((found) => Buffer.from(found, 'latin1'));
  const strays = sequences.filter((sequence) => !isUtf8(sequence));
  const guess = (some: Buffer) => iconv().decode(some, 'windows-1252');
  const firstGuess = guess(strays[0] ?? bytes).charAt(0);
  if (strays.length * 2 >= sequences.length) return { text: guess(bytes), firstGuess };
  return { text: withoutByteOrderMark(decodeAroundStrays(bytes, guess)), firstGuess };
}

/** Decodes UTF-8, and leaves the bytes that are none to `spell`. */
export function decodeAroundStrays(bytes: Buffer, spell: (stray: Buffer) => string): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(SEQUENCE, (found) => {
    const sequence = Buffer.from(found, 'latin1');
    return isUtf8(sequence) ? sequence.toString() : spell(sequence);
  });
}

/** Decodes bytes in a named character set, or as UTF-8 when the name is unknown. */
export function decodeCharset(bytes: Buffer, charset: string | undefined): string {
  if (charset === undefined || /^utf-?8$/i.test(charset)) return bytes.toString();
  return iconv().encodingExists(charset) ? iconv().decode(bytes, charset) : bytes.toString();
}

/**
 * The charset that an XML or HTML body names for itself. Valid UTF-8 stays UTF-8 whatever it claims:
 * other charsets hardly ever give such bytes, and Venom's suites rely on it.
 */
export function declaredCharset(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return undefined;
  const start = bytes.toString('latin1', 0, SEARCHED_BYTES);
  if (/^(?:\xFF\xFE<\0|\xFE\xFF\0<)/.test(start)) return 'utf-16';
  const inMeta = HTML_META.exec(start.replace(COMMENT, ''))?.[1];
  // In HTML, Latin-1 has always meant Windows-1252.
  return XML_DECLARATION.exec(start)?.[1] ?? inMeta?.replace(/^(?:iso-8859-1|latin1)$/i, 'windows-1252');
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
