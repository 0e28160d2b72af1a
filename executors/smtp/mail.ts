import type { SendMailOptions } from 'nodemailer';
import { InputError } from '../../src/contract/executor.ts';
import { checkAddresses, toOneLine } from '../shared/mail-header.ts';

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
  const [from] = parseAddresses(input.from, 'from');
  return { from, to: parseAddresses(input.to, 'to'), subject: toOneLine(input.subject ?? ''), text: input.body ?? '' };
}

export function parseAddresses(written: string, key: Key) {
  const items = (checkAddresses(written, key).match(LIST_ITEM) ?? []).map((item) => item.trim()).filter(Boolean);
  if (items.length === 0) throw new InputError(`${key} needs an address`, key);
  if (key === 'from' && items.length > 1) throw new InputError('from must be one address', key);
  for (const item of items) {
    if (holdsSeveralAddresses(item, key))
      throw new InputError(`${key} has two addresses with no comma between: ${item}`, key);
  }
  return items.map((item) => (item.includes('@') ? item : addressWithoutDomain(item)));
}

/** Of several addresses with no comma between, nodemailer takes all but one for a name, and they get no mail. */
function holdsSeveralAddresses(item: string, key: Key): boolean {
  const bare = item.replace(QUOTED, '');
  const [, name, address] = NAME_AND_ADDRESS.exec(bare) ?? [];
  if (name === undefined) return /@.*@|<.*</.test(bare);
  return key === 'to' && name.includes('@') && name.trim() !== address;
}

/** nodemailer takes a word without an @ for a name, and drops it. Here it is an address, for the server to judge. */
function addressWithoutDomain(item: string) {
  const [, name = '', address = item] = NAME_AND_ADDRESS.exec(item) ?? [];
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}
