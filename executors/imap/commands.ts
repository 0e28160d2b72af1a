import { InputError, type Path } from '../../src/contract/executor.ts';
import { checkAddresses, toOneLine } from '../shared/mail-header.ts';
import { type Account, CommandFailure } from './account.ts';
import { changeFlags, checkFlags, parseFlagChange, parseFlags } from './flags.ts';
import type { CommandInput } from './input.ts';
import { fetchMails, findMail, type Mail, parseSearch } from './search.ts';

const BY_UID = { uid: true };

/** The mail before and after a command. Set on the way, so that a failed command still shows what it found. */
export interface CommandMails {
  search?: Mail;
  mail?: Mail;
}

export type Command = (account: Account, mails: CommandMails) => Promise<void>;

/** Each function checks a command as it was written, and gives the work to do. */
const COMMANDS: Record<CommandInput['name'], (written: CommandInput, place: Path) => Command> = {
  append,
  clear,
  create,
  delete: remove,
  fetch,
  flag,
  move,
};

export function prepareCommand(written: CommandInput | null, index: number): Command {
  if (!written?.name) throw new InputError('this command needs a "name"', ['commands', index]);
  return COMMANDS[written.name](written, ['commands', index]);
}

function append(written: CommandInput, place: Path): Command {
  const { from = '', to = '', subject = '', body = '' } = written.args ?? {};
  const mailbox = requireMailbox(written, place);
  const flags = parseFlags(written, 'flags', place);
  const lines = [
    `From: ${checkAddresses(from, 'from', [...place, 'args', 'from'])}`,
    `To: ${checkAddresses(to, 'to', [...place, 'args', 'to'])}`,
    `Subject: ${toOneLine(subject)}`,
    'Content-Type: text/plain; charset=utf-8',
    '',
    ...body.split(/\r?\n/),
  ];
  return async (account, mails) => {
    const appending = account.client.append(mailbox, `${lines.join('\r\n')}\r\n`, flags);
    const { uid } = await account.expectOk(`append to "${mailbox}"`, appending);
    mails.mail = await findMail(account, { mailbox, uid: uid ?? '*', joinsLines: true });
    checkFlags(mails.mail, { add: flags, remove: [] });
  };
}

function clear({ args: { mailboxes = [] } = {} }: CommandInput, place: Path): Command {
  if (mailboxes.length === 0) throw new InputError('clear needs "args" with "mailboxes"', place);
  return async (account) => {
    for (const mailbox of mailboxes[0] === '*' ? await listMailboxes(account) : mailboxes) {
      if ((await account.select(mailbox)) === 0) continue;
      await account.expectOk(`clear "${mailbox}"`, account.client.messageDelete('1:*', BY_UID));
      const left = await account.select(mailbox);
      if (left > 0) throw new CommandFailure(`"${mailbox}" still holds ${left} of its mails`);
    }
  };
}

async function listMailboxes(account: Account): Promise<string[]> {
  const listed = await account.expectOk('list the mailboxes', account.client.list());
  // A folder may exist only to hold others.
  return listed.filter(({ flags }) => !flags.has('\\Noselect') && !flags.has('\\NonExistent')).map(({ path }) => path);
}

function create(written: CommandInput, place: Path): Command {
  const mailbox = requireMailbox(written, place);
  return async (account) => {
    try {
      await account.expectOk(`create "${mailbox}"`, account.client.mailboxCreate(mailbox));
    } catch (refusal) {
      // A mailbox that exists already will do, and not every server says so in a way that can be read.
      if (!(await account.client.status(mailbox, { messages: true }).catch(() => false))) throw refusal;
    }
  };
}

function remove(written: CommandInput, place: Path): Command {
  const search = parseSearch(written, place);
  return async (account, mails) => {
    mails.search = await findMail(account, search);
    const uid = String(mails.search.uid);
    await account.expectOk('delete the mail', account.client.messageDelete(uid, BY_UID));
    const left = await fetchMails(account, uid);
    if (left.length > 0) throw new CommandFailure('the mail is still there after it was deleted');
  };
}

function fetch(written: CommandInput, place: Path): Command {
  const search = parseSearch(written, place);
  return async (account, mails) => {
    mails.search = await findMail(account, search);
    mails.mail = mails.search;
  };
}

function flag(written: CommandInput, place: Path): Command {
  const search = parseSearch(written, place);
  const change = parseFlagChange(written, place);
  return async (account, mails) => {
    mails.search = await findMail(account, search);
    await changeFlags(account, mails.search, change);
    mails.mail = await findMail(account, { ...search, uid: mails.search.uid });
    checkFlags(mails.mail, change);
  };
}

function move(written: CommandInput, place: Path): Command {
  const search = parseSearch(written, place);
  const mailbox = requireMailbox(written, place);
  return async (account, mails) => {
    mails.search = await findMail(account, search);
    const { uid } = mails.search;
    const moving = account.client.messageMove(String(uid), mailbox, BY_UID);
    const { uidMap } = await account.expectOk(`move the mail to "${mailbox}"`, moving);
    mails.mail = await findMail(account, { ...search, mailbox, uid: uidMap?.get(uid) ?? '*' });
  };
}

function requireMailbox({ name, args }: CommandInput, place: Path): string {
  if (!args?.mailbox) throw new InputError(`${name} needs "args" with a "mailbox"`, place);
  return args.mailbox;
}
