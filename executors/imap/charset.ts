import { decodeCharset } from '../../src/files/encoding.ts';

/** ISO-2022-JP is usual in Japanese mail. Each text in it starts in a fresh state, so two cannot be joined as bytes. */
export function isIso2022(charset: string): boolean {
  return /^iso-2022-jp$/i.test(charset);
}

export function decodeMailText(bytes: Buffer, charset = 'utf-8'): string {
  if (isIso2022(charset)) return new TextDecoder(charset).decode(bytes);
  // Mail that is said to be ASCII and is not is nearly always UTF-8.
  return /^(?:us-?)?ascii$/i.test(charset) ? bytes.toString() : decodeCharset(bytes, charset);
}
