import type { FetchMessageObject } from 'imapflow';
import { InputError, type Path } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { compileRegex, type Regex } from '../../src/values/regex.ts';
import { type Account, CommandFailure } from './account.ts';
import { downloadBody } from './body.ts';
import { headerOf } from './headers.ts';
import type { CommandInput } from './input.ts';

export const SEEN = '\\Seen';
const HEADERS = ['from', 'to', 'subject'] as const;
const QUERY = { uid: true, flags: true, bodyStructure: true, headers: [...HEADERS] };

export type Mail = { uid: number; from: string; to: string; subject: string; body: string; flags: string[] };

export interface Search extends Partial<Record<'from' | 'to' | 'subject' | 'body', Regex>> {
  readonly mailbox: string;
  /** `*` is the last mail. */
  readonly uid?: number | '*';
  /** Whether the body loses its line breaks and tabs, as it does for a `body` pattern. */
  readonly joinsLines: boolean;
}

export function parseSearch({ name, search = {} }: CommandInput, place: Path): Search {
  const { mailbox, uid, from, to, subject, body } = search;
  if (!mailbox) throw new InputError(`${name} needs a "search" with a "mailbox"`, place);
  if (uid !== undefined && uid < 0) throw new InputError('uid cannot be negative', [...place, 'search', 'uid']);
  const compile = (key: string, pattern: string | undefined) => {
    try {
      return pattern ? compileRegex(pattern) : undefined;
    } catch (error) {
      throw new InputError(messageOf(error), [...place, 'search', key]);
    }
  };
  return {
    mailbox,
    uid: uid || undefined,
    from: compile('from', from),
    to: compile('to', to),
    subject: compile('subject', subject),
    body: compile('body', body && joinLines(body)),
    joinsLines: Boolean(body),
  };
}

/** The first mail that fits. Its mailbox stays selected. Suites match the words of these errors, which are Venom's. */
export async function findMail(account: Account, search: Search): Promise<Mail> {
  if ((await account.select(search.mailbox)) === 0) {
    throw new CommandFailure('error while retrieving mail: empty mailbox');
  }
  for (const candidate of await fetchMails(account, String(search.uid ?? '1:*'))) {
    const headers = headersOf(candidate);
    if (HEADERS.some((name) => search[name]?.test(headers[name]) === false)) continue;
    const whole = await downloadBody(account, candidate);
    // As in Venom, the result shows the body as it was searched.
    const body = search.joinsLines ? joinLines(whole) : whole;
    if (search.body?.test(body) === false) continue;
    return { uid: candidate.uid, ...headers, body, flags: await markAsSeen(account, candidate) };
  }
  throw new CommandFailure('error while retrieving mail: mail not found');
}

/** Leaves out the server's notices of flags that another client has changed, which lack the fields asked for. */
export async function fetchMails(account: Account, uids: string): Promise<FetchMessageObject[]> {
  const answers = await account.expectOk('read the mailbox', account.client.fetchAll(uids, QUERY, { uid: true }));
  return answers.filter(({ bodyStructure }) => bodyStructure !== undefined);
}

function headersOf({ headers }: FetchMessageObject) {
  const block = headers?.toString() ?? '';
  return { from: headerOf(block, 'from'), to: headerOf(block, 'to'), subject: headerOf(block, 'subject') };
}

/** As in Venom, a mail that was read is marked as seen. Gives the flags that it then has, sorted. */
async function markAsSeen({ client }: Account, { uid, flags = new Set() }: FetchMessageObject): Promise<string[]> {
  const isSeen = flags.has(SEEN) || (await client.messageFlagsAdd(String(uid), [SEEN], { uid: true }));
  return [...new Set([...flags, ...(isSeen ? [SEEN] : [])])].sort();
}

function joinLines(text: string): string {
  return text.replace(/[\r\n\t]/g, '');
}
