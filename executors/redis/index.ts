import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { hideUnlessCommon, passwordsIn } from '../../src/net/passwords.ts';
import { messageOf } from '../../src/support/errors.ts';
import { toText } from '../../src/values/text.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type Lifecycle, openPool } from '../shared/pool.ts';
import { type Address, parseAddress } from './address.ts';
import { type Command, changesConnection, readCommands, refuseUnreadableReplies } from './commands.ts';
import { Connection, isErrorReply } from './connection.ts';
import { passwordsOf } from './passwords.ts';

interface Input {
  dialURL?: string;
  commands?: (string | string[])[];
  path?: string;
}

const LIFECYCLE: Lifecycle<Connection> = {
  // The server may have closed the connection meanwhile.
  resume: (connection, signal) =>
    connection.waitUntilReady(signal).then(
      () => true,
      () => false,
    ),
  destroy: (connection) => connection.close(),
};

export default defineExecutor<Input>({
  name: 'redis',
  description: 'Sends commands to a Redis server.',
  input: {
    type: 'object',
    properties: {
      dialURL: {
        type: 'string',
        secret: 'server',
        aliases: ['redis.dialURL'],
        description: 'redis://[user:password@]host[:port][/database]; by default the variable redis.dialURL.',
      },
      commands: {
        type: 'array',
        items: { type: ['string', 'array'], items: { type: 'string' } },
        description: 'Each is a line with shell-style quoting, or a list of words that are sent as they are.',
      },
      path: {
        type: 'string',
        isPath: true,
        description: 'A file with one command on each line, in place of commands.',
      },
    },
  },
  defaultAssertions: [],
  workKeys: ['commands', 'path'],
  resultFields: ['commands.name', 'commands.args', 'commands.response'],

  async run(input, context) {
    const address = parseAddress(input.dialURL || readUrlVariable(context));
    const commands = readCommands(input, context);
    // The runner cannot tell which word of a command is a password.
    for (const password of commands.flatMap(passwordsOf)) hideUnlessCommon(password, context.hide);
    refuseUnreadableReplies(commands);
    const pool = await openPool('redis', LIFECYCLE, context);
    const connection = await pool.take(address.url, context.signal, () => connect(address, context));
    try {
      const sent = await sendAll(commands, connection, context.signal);
      if (commands.some(changesConnection)) connection.close();
      else pool.keep(address.url, connection);
      return { commands: sent };
    } catch (error) {
      connection.close();
      throw error;
    }
  },
});

/** The variable is no key of the step, so its password is hidden here. */
function readUrlVariable(context: StepContext): string {
  const url = toText(context.variable('redis.dialURL'));
  if (url === '') throw new InputError('a redis step needs "dialURL", or the variable redis.dialURL');
  passwordsIn(url, 'server').forEach(context.hide);
  return url;
}

async function connect(address: Address, { env, signal }: StepContext): Promise<Connection> {
  const connection = new Connection(address, env);
  await connection.waitUntilReady(signal).catch((error: unknown) => {
    throw stepErrorFrom(error, `cannot connect to ${address.name}`, 'dialURL', []);
  });
  return connection;
}

async function sendAll(commands: readonly Command[], connection: Connection, signal: AbortSignal): Promise<Mapping[]> {
  const sent: Mapping[] = [];
  for (const { name, args, place } of commands) {
    const response = await connection.send([name, ...args], signal).catch((error: unknown) => {
      throw stepErrorFrom(error, name, place, sent);
    });
    sent.push({ name, args: [...args], response });
  }
  return sent;
}

/** An error reply starts with its code, as in `WRONGTYPE Operation against…`. */
function stepErrorFrom(error: unknown, subject: string, place: Command['place'], commands: Mapping[]): StepError {
  const errcode = isErrorReply(error) ? (messageOf(error).split(' ')[0] ?? '') : '';
  const isLikelyTypo = /^ERR (?:unknown (?:sub)?command|wrong number of arguments|syntax error)/.test(messageOf(error));
  return new StepError(`${subject}: ${describeNetworkError(error)}`, {
    place,
    result: { errcode, commands },
    isLikelyTypo,
  });
}
