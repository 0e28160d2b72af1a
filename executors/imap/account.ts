import type { ImapFlow, ImapFlowOptions, Logger } from 'imapflow';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { type Server, serverAt } from '../../src/net/address.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { hasProperties } from '../../src/support/properties.ts';
import { LONGEST_TIMER } from '../../src/values/duration.ts';
import { CLOSED, type Conversation } from '../shared/conversation.ts';
import { mailTlsOptionsOf } from '../shared/tls.ts';
import type { Auth, Input } from './input.ts';

const NEVER_MS = LONGEST_TIMER;

export function serverOf({ host, port, withtls = false }: Auth): Server {
  return serverAt(host || 'localhost', port ?? (withtls ? 993 : 143), withtls, ['auth', 'port']);
}

/** A connection that is logged in. */
export class Account {
  readonly client: ImapFlow;
  #lastRefusal: string | undefined;

  static async open(input: Input, conversation: Conversation, context: StepContext): Promise<Account> {
    const server = serverOf(input.auth ?? {});
    const account = new Account(optionsOf(input, server, context), context);
    const { client } = account;
    client.on('error', (error) => conversation.end(error)).on('close', () => conversation.end(CLOSED));
    conversation.onEnd(() => client.close());
    await conversation.connect(server.name, { place: 'auth' }, () =>
      client.connect().catch((error: unknown) => {
        throw refusalIn(error) ?? error;
      }),
    );
    return account;
  }

  constructor(options: ImapFlowOptions, { loadPeer }: StepContext) {
    const imapflow = loadPeer('imapflow') as typeof import('imapflow');
    const ignore = () => {};
    const warn = ({ err }: { err?: unknown }) => {
      this.#lastRefusal = refusalIn(err);
    };
    const logger: Logger = { trace: ignore, debug: ignore, info: ignore, warn, error: ignore };
    this.client = new imapflow.ImapFlow({ ...options, logger });
  }

  /** Some of imapflow's calls give `false` for a refusal, and tell its reason to the log alone. */
  async insist<Result>(action: string, call: Promise<Result | false>): Promise<Result> {
    this.#lastRefusal = undefined;
    const result = await call.catch((error: unknown) => {
      const refusal = refusalIn(error);
      throw refusal === undefined ? error : new CommandFailure(`cannot ${action}: ${refusal}`);
    });
    if (!result) throw new CommandFailure(`cannot ${action}: ${this.#lastRefusal ?? 'the server does not allow it'}`);
    return result;
  }

  /** Selects a mailbox afresh, and gives the number of its mails. */
  async select(mailbox: string): Promise<number> {
    const { exists } = await this.insist(`open the mailbox "${mailbox}"`, this.client.mailboxOpen(mailbox));
    return exists;
  }
}

/** A command did not do its work, though the connection is sound. */
export class CommandFailure extends Error {}

function optionsOf(input: Input, { host, port, isSecure }: Server, context: StepContext): ImapFlowOptions {
  const { user, password = '' } = input.auth ?? {};
  passwordsIn(password, 'password').forEach(context.hide);
  if (!user || !password) throw new InputError('auth needs "user" and "password"', 'auth');
  const tls = mailTlsOptionsOf(input, context);
  return {
    host,
    port,
    secure: isSecure,
    // A check of the certificate must not pass for want of one.
    doSTARTTLS: !isSecure && (tls.rejectUnauthorized || tls.cert !== undefined),
    tls,
    auth: { user, pass: password },
    disableAutoIdle: true,
    disableCompression: true,
    // The conversation keeps the time.
    connectionTimeout: NEVER_MS,
    greetingTimeout: NEVER_MS,
    socketTimeout: NEVER_MS,
  };
}

/** The server's own words. The error's message is only "Command failed". */
function refusalIn(error: unknown): string | undefined {
  return hasProperties(error) && typeof error.responseText === 'string' ? error.responseText : undefined;
}
