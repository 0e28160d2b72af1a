import { isUtf8 } from 'node:buffer';

/** Browsers look no further for a `meta`. */
const SEARCHED_BYTES = 1024;
const XML_DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)/;
const HTML_META = /<meta\s[^>]*?\bcharset\s*=\s*["']?([\w.:-]+)/i;
const COMMENT = /<!--.*?-->/gs;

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
