import { buffer } from 'node:stream/consumers';
import type { MessageStructureObject } from 'imapflow';
import type { Account } from './account.ts';

const CHUNK_SIZE = 1024 * 1024;

/** The decoded text of a mail. */
export async function bodyOf(
  account: Account,
  uid: number,
  structure: MessageStructureObject | undefined,
): Promise<string> {
  const texts: string[] = [];
  for (const { part = '1' } of structure ? partsOf(structure) : []) {
    const download = account.client.download(String(uid), part, { uid: true, chunkSize: CHUNK_SIZE });
    const { content } = await account.insist('read the mail', download);
    if (content) texts.push(withoutFinalBreaks((await buffer(content)).toString()));
  }
  return texts.join('\r\n');
}

/** As in Venom, the body is the first of several alternatives, or what comes before the attachments. */
function partsOf(mail: MessageStructureObject): MessageStructureObject[] {
  const hasMainPart = mail.type === 'multipart/alternative' || mail.type === 'multipart/mixed';
  const main = (hasMainPart && mail.childNodes?.[0]) || mail;
  return main.childNodes ? textsIn(main) : [main];
}

function textsIn(part: MessageStructureObject): MessageStructureObject[] {
  if (part.childNodes) return part.childNodes.flatMap(textsIn);
  return part.type.startsWith('text/') ? [part] : [];
}

function withoutFinalBreaks(text: string): string {
  return text.replace(/(?<![\r\n])[\r\n]+$/, '');
}
