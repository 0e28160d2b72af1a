import type { SendMailOptions } from 'nodemailer';
import { InputError } from '../../src/contract/executor.ts';
import { checkedAddresses, oneLine } from '../messaging/mail-header.ts';

export interface MailInput {
  from: string;
  to: string;
  subject?: string;
  body?: string;
}

export function mailOf(input: MailInput): SendMailOptions {
  const [from, ...otherSenders] = addressesOf(input, 'from');
  if (otherSenders.length > 0) throw new InputError('from must be one address', 'from');
  return { from, to: addressesOf(input, 'to'), subject: oneLine(input.subject ?? ''), text: input.body ?? '' };
}

/** nodemailer takes a word without an @ for a name, and drops it. Here it is an address, for the server to judge. */
function addressesOf(input: MailInput, key: 'from' | 'to') {
  const list = checkedAddresses(input[key] ?? '', key);
  const pieces = (list.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? []).map((piece) => piece.trim()).filter(Boolean);
  if (pieces.length === 0) throw new InputError(`${key} needs an address`, key);
  return pieces.map((piece) => (piece.includes('@') ? piece : { name: '', address: piece }));
}
