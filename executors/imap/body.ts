import { buffer } from 'node:stream/consumers';
import type { FetchMessageObject, MessageStructureObject as Part } from 'imapflow';
import { MIB } from '../../src/support/limits.ts';
import type { Account } from './account.ts';
import { decodeMailText } from './charset.ts';

/** As in Venom, the body is the first of several alternatives, or what comes before the attachments, unless empty. */
export async function bodyOf(account: Account, { uid, bodyStructure: mail }: FetchMessageObject): Promise<string> {
  if (!mail) return '';
  const hasMainPart = mail.type === 'multipart/alternative' || mail.type === 'multipart/mixed';
  const main = hasMainPart ? mail.childNodes?.[0] : undefined;
  return (main && (await textOf(account, uid, main))) || textOf(account, uid, mail);
}

async function textOf(account: Account, uid: number, whole: Part): Promise<string> {
  const texts: string[] = [];
  for (const { part = '1' } of whole.childNodes ? textsIn(whole) : [whole]) {
    const download = account.client.download(String(uid), part, { uid: true, chunkSize: MIB });
    const { content, meta } = await account.insist('read the mail', download);
    // imapflow converts only plain text and HTML that are no attachments, and then says that they are UTF-8.
    if (content) texts.push(withoutFinalBreaks(decodeMailText(await buffer(content), meta.charset)));
  }
  return texts.filter(Boolean).join('\r\n');
}

/** The status in a bounce is text too, though its type is `message/delivery-status`. */
function textsIn(part: Part): Part[] {
  if (part.childNodes) return part.childNodes.flatMap(textsIn);
  return /^(?:text|message)\//.test(part.type) ? [part] : [];
}

function withoutFinalBreaks(text: string): string {
  return text.replace(/(?<![\r\n])[\r\n]+$/, '');
}
