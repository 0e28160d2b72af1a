import { decodeMailText, isIso2022 } from './charset.ts';

const ENCODED_WORD = /=\?([^?*\s]+)(?:\*[^?\s]*)?\?([bq])\?([^?]*)\?=/gi;
/** Encoded words in a row. The space between them is no part of the text. */
const ENCODED_RUN = new RegExp(`${ENCODED_WORD.source}(?:\\s*${ENCODED_WORD.source})*`, 'gi');

/** A header as it was written, but unfolded and decoded. The server's envelope would reword its addresses. */
export function headerOf(block: string, name: string): string {
  const unfolded = block.replace(/[ \t]*\r?\n[ \t]+/g, ' ');
  const line = unfolded.split(/\r?\n/).find((candidate) => candidate.toLowerCase().startsWith(`${name}:`));
  const value = line?.slice(name.length + 1).trim() ?? '';
  return value.replace(ENCODED_RUN, decodeRun);
}

/** Words are joined as bytes, since some senders cut a character in two. */
function decodeRun(run: string): string {
  const texts: { charset: string; chunks: Buffer[] }[] = [];
  for (const [, written = '', encoding = '', text = ''] of run.matchAll(ENCODED_WORD)) {
    const charset = written.toLowerCase();
    const bytes = encoding.toLowerCase() === 'b' ? Buffer.from(text, 'base64') : decodeQEncoding(text);
    const last = texts.at(-1);
    if (last?.charset === charset && !isIso2022(charset)) last.chunks.push(bytes);
    else texts.push({ charset, chunks: [bytes] });
  }
  return texts.map(({ charset, chunks }) => decodeMailText(Buffer.concat(chunks), charset)).join('');
}

function decodeQEncoding(text: string): Buffer {
  const toByte = (_: string, hex: string) => String.fromCharCode(Number.parseInt(hex, 16));
  return Buffer.from(text.replaceAll('_', ' ').replace(/=([\da-f]{2})/gi, toByte), 'latin1');
}
