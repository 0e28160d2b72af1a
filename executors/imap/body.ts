import { buffer } from 'node:stream/consumers';
import type { FetchMessageObject, MessageStructureObject as Part } from 'imapflow';
import { MIB } from '../../src/support/limits.ts';
import type { Account } from './account.ts';
import { decodeMailText } from './charset.ts';

/** As in Venom: the first alternative, or the part before the attachments. If that is empty, all the mail's text. */
export async function downloadBody(
  account: Account,
  { uid, bodyStructure: mail }: FetchMessageObject,
): Promise<string> {
  if (!mail) return '';
  const hasMainPart = mail.type === 'multipart/alternative' || mail.type === 'multipart/mixed';
  const main = hasMainPart ? mail.childNodes?.[0] : undefined;
  return (main && (await downloadText(account, uid, main))) || downloadText(account, uid, mail);
}

async function downloadText(account: Account, uid: number, whole: Part): Promise<string> {
  const texts: string[] = [];
  for (const { part = '1' } of whole.childNodes ? textPartsIn(whole) : [whole]) {
    const download = account.client.download(String(uid), part, { uid: true, chunkSize: MIB });
    const { content, meta } = await account.expectOk('read the mail', download);
    // imapflow converts only plain text and HTML that are no attachments, and then says that they are UTF-8.
    if (content) texts.push(withoutFinalBreaks(decodeMailText(await buffer(content), meta.charset)));
  }
  return texts.filter(Boolean).join('\r\n');
}

/** The status in a bounce is text too, though its type is `message/delivery-status`. */
function textPartsIn(part: Part): Part[] {
  if (part.childNodes) return part.childNodes.flatMap(textPartsIn);
  return /^(?:text|message)\//.test(part.type) ? [part] : [];
}

function withoutFinalBreaks(text: string): string {
  return text.replace(/(?<![\r\n])[\r\n]+$/, '');
}
