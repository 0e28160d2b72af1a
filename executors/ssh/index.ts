import type * as Ssh2 from 'ssh2';
import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { hasProperties } from '../../src/support/properties.ts';
import { type CommandResult, SshConnection } from './connection.ts';
import { addressOf, inputSchema, type SshInput } from './input.ts';
import { readKnownHost } from './known-hosts.ts';
import { type Login, readLogin } from './login.ts';
import { Sudo } from './sudo.ts';

const CONNECT_TIMEOUT_MS = 10_000;

export default defineExecutor<SshInput>({
  name: 'ssh',
  description: 'Runs a command on another machine.',
  input: inputSchema,
  defaultAssertions: ['result.code ShouldEqual 0'],
  resultFields: ['systemout', 'systemerr', 'err', 'code', 'timeseconds'],
  title: ({ host, command = '' }) => `${host}: ${command.split('\n', 1)[0]}`,
  peers: () => ['ssh2'],

  inspect({ host }) {
    if (host !== undefined) addressOf(host);
  },

  async run(input, context) {
    const started = performance.now();
    const { code, stdout, stderr } = await execute(input, context);
    const [systemout, systemerr] = [stdout.trim(), stderr.trim()];
    context.explain(() => [
      `exit status ${code} on ${input.host}`,
      ...(systemout ? [`stdout: ${systemout}`] : []),
      ...(systemerr ? [`stderr: ${systemerr}`] : []),
    ]);
    return { systemout, systemerr, err: '', code: String(code), timeseconds: (performance.now() - started) / 1000 };
  },
});

async function execute(input: SshInput, context: StepContext): Promise<CommandResult> {
  const { host = '', command, known_hosts: knownHosts } = input;
  if (!command) throw new InputError('an ssh step needs a command', 'command');
  const ssh2 = context.loadPeer('ssh2') as typeof Ssh2;
  const address = addressOf(host);
  const login = readLogin(input, ssh2, context);
  const known = knownHosts === undefined ? undefined : readKnownHost(knownHosts, address, context);
  const sudo = input.sudo ? new Sudo(input.sudo, input.sudopassword || input.password || '') : undefined;

  const { signal, hasTimeout } = context;
  const connection = new SshConnection(new ssh2.Client());
  try {
    const limits = { signal, timeoutMs: hasTimeout ? 0 : CONNECT_TIMEOUT_MS };
    await within(limits, () => connection.open(address, login, known)).catch((error: unknown) => {
      throw loginError(error, login, address.name) ?? asStepError(error, `cannot connect to ${address.name}`, 'host');
    });
    return await within({ signal }, () => connection.run(command, sudo)).catch((error: unknown) => {
      throw asStepError(error, `the command on ${address.name} did not end`, 'command');
    });
  } finally {
    connection.close();
  }
}

function loginError(error: unknown, login: Login, server: string): StepError | undefined {
  if (!hasProperties(error) || error.level !== 'client-authentication') return undefined;
  const [proof, place] = 'password' in login ? ['password', 'password'] : ['key', 'privatekey'];
  return new StepError(`${server} refused the ${proof} of the user ${login.username}`, { place });
}

function asStepError(error: unknown, subject: string, place: string): StepError {
  return error instanceof StepError ? error : new StepError(`${subject}: ${describeNetworkError(error)}`, { place });
}
