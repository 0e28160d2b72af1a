import type { Schema } from '../../src/contract/schema.ts';
import { flag, integer, text, texts } from '../shared/keys.ts';
import { MAIL_TLS_KEYS, type MailTlsInput } from '../shared/mail-tls.ts';

const COMMAND_NAMES = ['append', 'clear', 'create', 'delete', 'fetch', 'flag', 'move'] as const;

export interface Auth {
  host?: string;
  port?: number;
  withtls?: boolean;
  user?: string;
  password?: string;
}

interface MailFields {
  mailbox?: string;
  from?: string;
  to?: string;
  subject?: string;
  body?: string;
}

export interface CommandInput {
  name: (typeof COMMAND_NAMES)[number];
  search?: MailFields & { uid?: number };
  args?: MailFields & Partial<Record<'flags' | 'mailboxes' | 'add' | 'remove' | 'set', string[]>>;
}

export interface Input extends MailTlsInput {
  auth?: Auth;
  commands?: (CommandInput | null)[];
}

const auth: Schema = {
  type: 'object',
  description: 'The server and the account.',
  properties: {
    host: text('The server; localhost by default.'),
    port: integer('143 by default, or 993 with withtls.'),
    withtls: flag('Speak TLS from the start.'),
    user: text('The account.'),
    password: { ...text("The account's password."), secret: 'password' },
  },
};

const search: Schema = {
  type: 'object',
  description: 'For fetch, flag, move and delete: picks the first mail that fits all of these.',
  properties: {
    mailbox: text('The mailbox to look in.'),
    uid: integer('The UID of the mail.'),
    from: text('A regular expression for the From header.'),
    to: text('A regular expression for the To header.'),
    subject: text('A regular expression for the subject.'),
    body: text('A regular expression for the body without its line breaks and tabs.'),
  },
};

const args: Schema = {
  type: 'object',
  description: 'The arguments of the command.',
  properties: {
    mailbox: text('The mailbox to create, to append to or to move to.'),
    mailboxes: texts('For clear: the mailboxes to empty, or "*" for all.'),
    from: text('For append: the From header.'),
    to: text('For append: the To header.'),
    subject: text('For append: the subject.'),
    body: text('For append: the text of the mail.'),
    flags: texts('For append: the flags of the mail.'),
    add: texts('For flag: the flags to add.'),
    remove: texts('For flag: the flags to remove.'),
    set: texts('For flag: the flags that replace all others.'),
  },
};

export const inputSchema: Schema = {
  type: 'object',
  required: ['auth'],
  properties: {
    auth,
    commands: {
      type: 'array',
      description: 'The commands, which run in order on one connection.',
      items: {
        type: 'object',
        required: ['name'],
        properties: { name: { ...text('What to do.'), enum: COMMAND_NAMES }, search, args },
      },
    },
    ...MAIL_TLS_KEYS,
  },
};
