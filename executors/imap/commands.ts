import { InputError, type Path } from '../../src/contract/executor.ts';
import { checkedAddresses, oneLine } from '../shared/mail-header.ts';
import { type Account, CommandFailure } from './account.ts';
import { changeFlags, checkFlags, flagChangeOf, flagsOf } from './flags.ts';
import type { CommandInput } from './input.ts';
import { find, type Mail, mailsAt, searchOf } from './search.ts';

const BY_UID = { uid: true };

/** The mail before and after a command. It is filled as the command goes, so that one that fails shows what it found. */
export interface Findings {
  search?: Mail;
  mail?: Mail;
}

export type Command = (account: Account, findings: Findings) => Promise<void>;

/** Each checks what was written, and gives the work to do. */
const COMMANDS: Record<CommandInput['name'], (written: CommandInput, place: Path) => Command> = {
  append,
  clear,
  create,
  delete: remove,
  fetch,
  flag,
  move,
};

export function commandOf(written: CommandInput | null, index: number): Command {
  if (!written?.name) throw new InputError('this command needs a "name"', ['commands', index]);
  return COMMANDS[written.name](written, ['commands', index]);
}

function append(written: CommandInput, place: Path): Command {
  const { from = '', to = '', subject = '', body = '' } = written.args ?? {};
  const mailbox = mailboxOf(written, place);
  const flags = flagsOf(written, 'flags', place);
  const lines = [
    `From: ${checkedAddresses(from, 'from', [...place, 'args', 'from'])}`,
    `To: ${checkedAddresses(to, 'to', [...place, 'args', 'to'])}`,
    `Subject: ${oneLine(subject)}`,
    'Content-Type: text/plain; charset=utf-8',
    '',
    ...body.split(/\r?\n/),
  ];
  return async (account, findings) => {
    const appending = account.client.append(mailbox, `${lines.join('\r\n')}\r\n`, flags);
    const { uid } = await account.insist(`append to "${mailbox}"`, appending);
    findings.mail = await find(account, { mailbox, uid: uid ?? '*', joinsLines: true });
    checkFlags(findings.mail, { add: flags, remove: [] });
  };
}

function clear({ args: { mailboxes = [] } = {} }: CommandInput, place: Path): Command {
  if (mailboxes.length === 0) throw new InputError('clear needs "args" with "mailboxes"', place);
  return async (account) => {
    for (const mailbox of mailboxes[0] === '*' ? await allMailboxes(account) : mailboxes) {
      if ((await account.select(mailbox)) === 0) continue;
      await account.insist(`clear "${mailbox}"`, account.client.messageDelete('1:*', BY_UID));
      const left = await account.select(mailbox);
      if (left > 0) throw new CommandFailure(`"${mailbox}" still holds ${left} of its mails`);
    }
  };
}

async function allMailboxes(account: Account): Promise<string[]> {
  const listed = await account.insist('list the mailboxes', account.client.list());
  // A folder may exist only to hold others.
  return listed.filter(({ flags }) => !flags.has('\\Noselect') && !flags.has('\\NonExistent')).map(({ path }) => path);
}

function create(written: CommandInput, place: Path): Command {
  const mailbox = mailboxOf(written, place);
  return async (account) => {
    try {
      await account.insist(`create "${mailbox}"`, account.client.mailboxCreate(mailbox));
    } catch (refusal) {
      // One that exists already will do, and not every server says so in a way that can be read.
      if (!(await account.client.status(mailbox, { messages: true }).catch(() => false))) throw refusal;
    }
  };
}

function remove(written: CommandInput, place: Path): Command {
  const search = searchOf(written, place);
  return async (account, findings) => {
    findings.search = await find(account, search);
    const uid = String(findings.search.uid);
    await account.insist('delete the mail', account.client.messageDelete(uid, BY_UID));
    const left = await mailsAt(account, uid);
    if (left.length > 0) throw new CommandFailure('the mail is still there after it was deleted');
  };
}

function fetch(written: CommandInput, place: Path): Command {
  const search = searchOf(written, place);
  return async (account, findings) => {
    findings.search = await find(account, search);
    findings.mail = findings.search;
  };
}

function flag(written: CommandInput, place: Path): Command {
  const search = searchOf(written, place);
  const change = flagChangeOf(written, place);
  return async (account, findings) => {
    findings.search = await find(account, search);
    await changeFlags(account, findings.search, change);
    findings.mail = await find(account, { ...search, uid: findings.search.uid });
    checkFlags(findings.mail, change);
  };
}

function move(written: CommandInput, place: Path): Command {
  const search = searchOf(written, place);
  const mailbox = mailboxOf(written, place);
  return async (account, findings) => {
    findings.search = await find(account, search);
    const { uid } = findings.search;
    const moving = account.client.messageMove(String(uid), mailbox, BY_UID);
    const { uidMap } = await account.insist(`move the mail to "${mailbox}"`, moving);
    findings.mail = await find(account, { ...search, mailbox, uid: uidMap?.get(uid) ?? '*' });
  };
}

function mailboxOf({ name, args }: CommandInput, place: Path): string {
  if (!args?.mailbox) throw new InputError(`${name} needs "args" with a "mailbox"`, place);
  return args.mailbox;
}
