import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { hideUnlessCommon } from '../../src/net/passwords.ts';
import type { Mapping } from '../../src/values/value.ts';
import { startListener, withoutMessages } from '../shared/events/listen.ts';
import { parseAddress } from './address.ts';
import { type Command, changesConnection, readCommands, refuseUnreadableReplies } from './commands.ts';
import { stepErrorFrom } from './errors.ts';
import { type Input, inputSchema } from './input.ts';
import { checkListenKeys, sourceFor } from './listen.ts';
import { withNodes } from './nodes.ts';
import { passwordsOf } from './passwords.ts';
import { buildResult, describeExchange } from './result.ts';
import { Router } from './router.ts';
import { connectToTarget } from './sentinel.ts';
import { readTarget, type Target } from './target.ts';
import { type Exchange, matchTransactions, warnOfFailedTransactions } from './transactions.ts';

export default defineExecutor<Input>({
  name: 'redis',
  description: 'Sends commands to a Redis server, or listens to its channels or a stream.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['commands', 'path', 'listen'],
  resultFields: ['commands.name', 'commands.args', 'commands.response', 'commands.responsebytes'],
  payload: { within: 'commands', data: 'response', bytes: 'responsebytes' },

  inspect(known, { hasAllKeys }) {
    if (known.dialURL) parseAddress(known.dialURL);
    if (hasAllKeys) checkListenKeys(known);
  },

  async run(input, context) {
    const target = await readTarget(input, context);
    checkListenKeys(input);
    if (input.listen === undefined) return runCommands(readCommands(input, context), target, context);
    await startListener(input.listen, sourceFor(input, target, context), context);
    return withoutMessages({}, ['commands']);
  },
});

async function runCommands(commands: readonly Command[], target: Target, context: StepContext): Promise<Mapping> {
  // The runner cannot tell which word of a command is a password.
  for (const password of commands.flatMap(passwordsOf)) hideUnlessCommon(password, context.hide);
  refuseUnreadableReplies(commands);
  const sent = await withNodes(context, { isReusable: !commands.some(changesConnection) }, async (nodes) =>
    sendAll(commands, new Router(await connectToTarget(target, nodes), nodes)),
  );
  const { exchanges, unfinished } = matchTransactions(sent);
  if (unfinished)
    context.warn('this MULTI has no EXEC in its step, so the commands after it never run', unfinished.place);
  warnOfFailedTransactions(exchanges, context);
  return buildResult(exchanges);
}

async function sendAll(commands: readonly Command[], router: Router): Promise<Exchange[]> {
  const sent: Exchange[] = [];
  for (const command of commands) {
    const { name, args, place } = command;
    const reply = await router.send(name, args).catch((error: unknown) => {
      throw stepErrorFrom(error, name, place, sent.map(describeExchange));
    });
    sent.push({ ...command, reply });
  }
  return sent;
}
