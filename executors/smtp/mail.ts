import type { SendMailOptions } from 'nodemailer';
import { InputError } from '../../src/contract/executor.ts';
import { checkedAddresses, oneLine } from '../shared/mail-header.ts';

/** A name in quotes or a comment, inside which no character has a meaning. */
const QUOTED = /"(?:[^"\\]|\\.)*"|\([^()]*\)/g;
const LIST_ITEM = new RegExp(`(?:${QUOTED.source}|[^,;])+`, 'g');
const NAME_AND_ADDRESS = /^([^<>]*)<([^<>]*)>\s*$/;

export interface MailInput {
  from: string;
  to: string;
  subject?: string;
  body?: string;
}

type Key = 'from' | 'to';

export function mailOf(input: MailInput): SendMailOptions {
  const [from] = addressesOf(input.from, 'from');
  return { from, to: addressesOf(input.to, 'to'), subject: oneLine(input.subject ?? ''), text: input.body ?? '' };
}

export function addressesOf(written: string, key: Key) {
  const items = (checkedAddresses(written, key).match(LIST_ITEM) ?? []).map((item) => item.trim()).filter(Boolean);
  if (items.length === 0) throw new InputError(`${key} needs an address`, key);
  if (key === 'from' && items.length > 1) throw new InputError('from must be one address', key);
  for (const item of items) {
    if (holdsSeveral(item, key)) throw new InputError(`${key} has two addresses with no comma between: ${item}`, key);
  }
  return items.map((item) => (item.includes('@') ? item : withoutDomain(item)));
}

/** nodemailer would take all but one of them for a name, and their owners would get no mail. */
function holdsSeveral(item: string, key: Key): boolean {
  const bare = item.replace(QUOTED, '');
  const [, name, address] = NAME_AND_ADDRESS.exec(bare) ?? [];
  if (name === undefined) return /@.*@|<.*</.test(bare);
  return key === 'to' && name.includes('@') && name.trim() !== address;
}

/** nodemailer takes a word without an @ for a name, and drops it. Here it is an address, for the server to judge. */
function withoutDomain(item: string) {
  const [, name = '', address = item] = NAME_AND_ADDRESS.exec(item) ?? [];
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}
