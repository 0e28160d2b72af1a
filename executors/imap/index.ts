import { defineExecutor } from '../../src/contract/executor.ts';
import { CLOSED_BY_SERVER, withConversation } from '../shared/conversation.ts';
import { Account, CommandFailure, parseServer } from './account.ts';
import { type Command, type CommandMails, prepareCommand } from './commands.ts';
import { type Input, inputSchema } from './input.ts';
import type { Mail } from './search.ts';

const NO_MAIL: Mail = { uid: 0, from: '', to: '', subject: '', body: '', flags: [] };

type CommandResult = { search: Mail; mail: Mail; err: string; timeseconds: number };

export default defineExecutor<Input>({
  name: 'imap',
  description: 'Finds, adds, flags, moves and deletes mails on an IMAP server.',
  input: inputSchema,
  defaultAssertions: ['result.err ShouldBeEmpty'],
  workKeys: ['commands'],
  resultFields: ['commands', 'err'],
  peers: () => ['imapflow'],

  inspect({ auth = {}, commands = [] }) {
    parseServer(auth);
    commands.forEach(prepareCommand);
  },

  async run(input, context) {
    // All commands are checked before any is sent, so that a mistake in the last leaves the mails alone.
    const commands = (input.commands ?? []).map(prepareCommand);
    return withConversation(context, async (conversation) => {
      const account = await Account.open(input, conversation, context);
      const results: CommandResult[] = [];
      for (const [index, command] of commands.entries()) {
        const task = { action: `finish the ${input.commands?.[index]?.name} command`, place: ['commands', index] };
        results.push(await conversation.wait(task, () => runCommand(command, account)));
      }
      await conversation.closeQuietly(() => account.client.logout());
      return { commands: results, err: results.find(({ err }) => err !== '')?.err ?? '' };
    });
  },
});

/** As in Venom, a command that fails says so in its result, and the next one runs. */
async function runCommand(command: Command, account: Account): Promise<CommandResult> {
  const start = performance.now();
  const mails: CommandMails = {};
  let err = '';
  try {
    await command(account, mails);
  } catch (error) {
    if (!account.client.usable) throw new Error(CLOSED_BY_SERVER);
    if (!(error instanceof CommandFailure)) throw error;
    err = error.message;
  }
  return { search: NO_MAIL, mail: NO_MAIL, ...mails, err, timeseconds: (performance.now() - start) / 1000 };
}
