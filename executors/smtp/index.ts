import type { Socket } from 'node:net';
import { defineExecutor, type StepContext } from '../../src/contract/executor.ts';
import { type Server, serverAt } from '../../src/net/address.ts';
import type { TlsOptions } from '../../src/net/tls.ts';
import { messageOf } from '../../src/support/errors.ts';
import { LONGEST_TIMER } from '../../src/values/duration.ts';
import { CLOSED_BY_SERVER, withConversation } from '../shared/conversation.ts';
import { dial } from '../shared/dial.ts';
import { flag, integer, text } from '../shared/keys.ts';
import { MAIL_TLS_KEYS, type MailTlsInput, needsStartTls, readMailTlsOptions } from '../shared/mail-tls.ts';
import { type MailInput, mailOf, parseAddresses } from './mail.ts';

const LOCAL_HOSTS = ['localhost', '127.0.0.1', '::1'];

interface Input extends MailTlsInput, MailInput {
  host?: string;
  port?: number;
  withtls?: boolean;
  user?: string;
  password?: string;
}

export default defineExecutor<Input>({
  name: 'smtp',
  description: 'Sends a plain-text mail.',
  input: {
    type: 'object',
    required: ['from', 'to'],
    properties: {
      host: text('The server; localhost by default.'),
      port: integer('25 by default, or 465 with withtls.'),
      withtls: flag('Speak TLS from the start.'),
      user: text('The step logs in if it has a user and a password.'),
      password: { ...text("The user's password."), secret: 'password' },
      from: text('The sender: an address, or Name <address>.'),
      to: text('The recipients, with commas between them.'),
      subject: text('The subject. Line breaks become spaces.'),
      body: text('The text of the mail.'),
      ...MAIL_TLS_KEYS,
    },
  },
  defaultAssertions: ['result.err ShouldBeEmpty'],
  resultFields: ['err', 'timeseconds'],
  peers: () => ['nodemailer'],

  inspect(known) {
    parseServer(known);
    if (known.from !== undefined) parseAddresses(known.from, 'from');
    if (known.to !== undefined) parseAddresses(known.to, 'to');
  },

  async run(input, context) {
    const server = parseServer(input);
    const mail = mailOf(input);
    const tls = readMailTlsOptions(input, context);
    const { createTransport } = context.loadPeer('nodemailer') as typeof import('nodemailer');
    const auth = readLogin(input, context);
    // A password must not leave the machine in the clear.
    const needsTls = needsStartTls(input, server, tls) || (auth !== undefined && !LOCAL_HOSTS.includes(server.host));
    const start = performance.now();

    return withConversation(context, async (conversation) => {
      const socket = await conversation.connect(server.name, { place: 'host' }, () =>
        dial(server, tls, conversation.signal),
      );
      const transport = createTransport(transportOptionsOf(server, socket, { tls, needsTls }, auth));
      await conversation.wait({ action: `send the mail through ${server.name}` }, async () => {
        const { rejectedErrors: [refusal] = [] } = await transport.sendMail(mail).catch(throwReworded);
        if (refusal) throw new Error(`${refusal.recipient} was refused, and the others got it: ${refusal.response}`);
      });
      return { err: '', timeseconds: (performance.now() - start) / 1000 };
    });
  },
});

function parseServer({ host, port, withtls = false }: Partial<Input>): Server {
  return serverAt(host || 'localhost', port ?? (withtls ? 465 : 25), withtls, 'port');
}

function readLogin({ user, password }: Input, { warn }: StepContext) {
  if (user && password) return { user, pass: password };
  if (user || password) warn('user and password go together, so the step does not log in', user ? 'user' : 'password');
  return undefined;
}

function transportOptionsOf(
  { host, port, isSecure }: Server,
  connection: Socket,
  { tls, needsTls }: { tls: TlsOptions; needsTls: boolean },
  auth: ReturnType<typeof readLogin>,
) {
  return {
    host,
    port,
    connection,
    secure: isSecure,
    secured: isSecure,
    requireTLS: needsTls,
    ignoreTLS: !needsTls,
    tls,
    auth,
    // nodemailer would otherwise skip the login where the server offers none, and pass with any password.
    forceAuth: auth !== undefined,
    // The conversation limits every wait, so nodemailer's own timers must not fire.
    connectionTimeout: LONGEST_TIMER,
    greetingTimeout: LONGEST_TIMER,
    socketTimeout: LONGEST_TIMER,
  };
}

/** nodemailer has several messages for a server that hangs up. */
function throwReworded(error: unknown): never {
  throw /^(?:Connection closed|Unexpected socket close)|ECONNRESET|EPIPE/.test(messageOf(error))
    ? new Error(CLOSED_BY_SERVER)
    : error;
}
