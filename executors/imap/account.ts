import type { ImapFlow, ImapFlowOptions, Logger } from 'imapflow';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { type Server, serverAt } from '../../src/net/address.ts';
import { hasProperties } from '../../src/support/properties.ts';
import { LONGEST_TIMER } from '../../src/values/duration.ts';
import { CLOSED_BY_SERVER, type Conversation } from '../shared/conversation.ts';
import { needsStartTls, readMailTlsOptions } from '../shared/mail-tls.ts';
import type { Auth, Input } from './input.ts';

export function parseServer({ host, port, withtls = false }: Auth): Server {
  return serverAt(host || 'localhost', port ?? (withtls ? 993 : 143), withtls, ['auth', 'port']);
}

/** A connection that is logged in. */
export class Account {
  readonly client: ImapFlow;
  #lastRefusal: string | undefined;

  static async open(input: Input, conversation: Conversation, context: StepContext): Promise<Account> {
    const server = parseServer(input.auth ?? {});
    const account = new Account(readClientOptions(input, server, context), context);
    const { client } = account;
    client.on('error', (error) => conversation.end(error)).on('close', () => conversation.end(CLOSED_BY_SERVER));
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

  /** Fails the command if the server refuses a call. Some calls then give `false`, and only log the reason. */
  async expectOk<Result>(action: string, call: Promise<Result | false>): Promise<Result> {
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
    const { exists } = await this.expectOk(`open the mailbox "${mailbox}"`, this.client.mailboxOpen(mailbox));
    return exists;
  }
}

/** A command did not do its work, though the connection is sound. */
export class CommandFailure extends Error {}

function readClientOptions(input: Input, server: Server, context: StepContext): ImapFlowOptions {
  const { host, port, isSecure } = server;
  const { user, password } = input.auth ?? {};
  if (!user || !password) throw new InputError('auth needs "user" and "password"', 'auth');
  const tls = readMailTlsOptions(input, context);
  return {
    host,
    port,
    secure: isSecure,
    doSTARTTLS: needsStartTls(input, server, tls),
    tls,
    auth: { user, pass: password },
    disableAutoIdle: true,
    disableCompression: true,
    // The conversation limits every wait, so imapflow's own timers must not fire.
    connectionTimeout: LONGEST_TIMER,
    greetingTimeout: LONGEST_TIMER,
    socketTimeout: LONGEST_TIMER,
  };
}

/** The server's reason for a refusal. The error's own message is only "Command failed". */
function refusalIn(error: unknown): string | undefined {
  return hasProperties(error) && typeof error.responseText === 'string' ? error.responseText : undefined;
}
