import assert from 'node:assert/strict';
import { connect, createServer } from 'node:net';
import { after, before, beforeEach, describe, type TestContext, test } from 'node:test';
import { ImapFlow } from 'imapflow';
import { type Dovecot, needsDovecot, startDovecot } from '../services/dovecot.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, dedent } from '../support/krait.ts';
import { listen } from '../support/servers.ts';
import { passesExample } from '../support/service-example.ts';
import { withDefaults } from '../support/with-defaults.ts';

describe('imap', needsDovecot, () => {
  let server: Dovecot;
  let users = 0;
  before(async () => {
    server = await startDovecot();
  });
  beforeEach(() => {
    users++;
  });
  after(() => server?.stop());
  const auth = () => ({ host: 'localhost', port: server.port, user: `user${users}`, password: server.password });
  const { passes, fails } = withDefaults('imap', () => ({ auth: auth() }));

  /** Another client of the same account, which puts these mails into its inbox. */
  async function deliver(t: TestContext, ...mails: string[]) {
    const { host, port, user, password } = auth();
    const client = new ImapFlow({ host, port, auth: { user, pass: password }, doSTARTTLS: false, logger: false });
    await client.connect();
    t.after(() => client.close());
    for (const mail of mails) await client.append('INBOX', dedent(mail).replaceAll('\n', '\r\n'));
    return async () => {
      const { exists } = await client.mailboxOpen('INBOX');
      return exists > 0 ? client.fetchAll('1:*', { flags: true, source: true }) : [];
    };
  }

  test('the example of the page passes', () => passesExample('imap', { port: server.port, password: server.password }));

  test('each command shows the mail before and after it', async () => {
    const mail = 'mailbox: Reçus & été, from: "Ada (shop) <a+b@example.org>", subject: "[7] paid"';
    await passes(`
      - type: imap
        commands:
        - {name: create, args: {mailbox: Reçus & été}}
        - {name: create, args: {mailbox: Reçus & été}}
        - {name: append, args: {${mail}, body: first}}
        - {name: append, args: {${mail}, body: second, flags: [Due, '\\flagged']}}
        - {name: flag, search: {mailbox: Reçus & été, uid: 2}, args: {add: [Paid], remove: [Due, '\\Seen']}}
        - {name: flag, search: {mailbox: Reçus & été, body: ^sec}, args: {set: [Done], add: [Ignored]}}
        - {name: move, search: {mailbox: Reçus & été, uid: 2}, args: {mailbox: INBOX}}
        - {name: delete, search: {mailbox: INBOX, from: 'a\\+b@'}}
        assertions:
        - result.err ShouldBeEmpty
        - result.commands.commands3.mail ShouldMatchJSON: {uid: 2, from: "Ada (shop) <a+b@example.org>", subject: "[7] paid"}
        - result.commands.commands4.search.flags ShouldEqual: [Due, '\\Flagged', '\\Seen']
        - result.commands.commands4.mail.flags ShouldEqual: [Paid, '\\Flagged', '\\Seen']
        - result.commands.commands5.mail.flags ShouldEqual: [Done, '\\Seen']
        - result.commands.commands6.mail ShouldMatchJSON: {uid: 1, body: second}
        - result.commands.commands7.search.body ShouldEqual second
        - result.commands.commands7.mail.uid ShouldEqual 0
      - type: imap
        commands:
        - {name: fetch, search: {mailbox: INBOX}}
        - {name: fetch, search: {mailbox: Reçus & été, body: second}}
        - {name: fetch, search: {mailbox: Reçus & été}}
        - {name: create, args: {mailbox: holder.inner}}
        - {name: clear, args: {mailboxes: ["*"]}}
        - {name: fetch, search: {mailbox: Reçus & été}}
        assertions:
        - $.commands[*].err ShouldMatchJSON: [{$regexp: empty mailbox}, {$regexp: mail not found}, "", "", "", {$regexp: empty mailbox}]
    `);
  });

  test('headers and bodies are decoded, and only the mail that is found is marked as seen', async (t) => {
    const inbox = await deliver(
      t,
      'Subject: untouched\n\nx\n',
      'Subject: bare\n\nno\ttype\nat all\n\n',
      `
      From: =?iso-8859-1?Q?Andr=E9_B?= <andre@example.org>
      Subject: =?utf-8?B?R3LDtg==?=
       =?utf-8?Q?=C3=9Fe?= folded
       twice
      Content-Type: multipart/mixed; boundary=outer

      --outer
      Content-Type: multipart/alternative; boundary=inner

      --inner
      Content-Type: text/plain; charset=iso-8859-1
      Content-Transfer-Encoding: quoted-printable

      caf=E9
      --inner
      Content-Type: text/html; charset=utf-8
      Content-Transfer-Encoding: base64

      PGI+w6k8L2I+
      --inner--
      --outer
      Content-Type: text/plain
      Content-Disposition: attachment

      attached
      --outer--
      `,
    );
    await passes(`
      - type: imap
        commands:
        - {name: fetch, search: {mailbox: INBOX, subject: bare}}
        - {name: fetch, search: {mailbox: INBOX, body: "typeat"}}
        - {name: fetch, search: {mailbox: INBOX, from: (?i)andré}}
        assertions:
        - result.commands.0.mail.body ShouldEqual: "no\\ttype\\r\\nat all"
        - result.commands.1.mail.body ShouldEqual notypeat all
        - result.commands.2.mail ShouldMatchJSON:
            from: André B <andre@example.org>
            subject: Größe folded twice
            body: "café\\r\\n<b>é</b>"
    `);
    assert.deepEqual(
      (await inbox()).map(({ flags }) => flags.has('\\Seen')),
      [false, true, true],
    );
  });

  test('no text is lost to a cut character, a charset, an empty first part or a bounce', async (t) => {
    const multipart = (kind: string, ...parts: string[]) =>
      `Content-Type: multipart/${kind}; boundary=b\n\n${parts.map((part) => `--b\n${part}\n`).join('')}--b--\n`;
    await deliver(
      t,
      'Subject: =?utf-8?B?R3LD?= =?UTF-8?B?tsOfZQ==?= a?= =?b\nFrom: =?iso-2022-jp?B?GyRCRnxLXBsoQg==?=\n\nx\n',
      'Content-Type: text/csv; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable\n\ncaf=E9\n',
      multipart('alternative', 'Content-Type: text/plain\n\n', 'Content-Type: text/html\n\n<b>7</b>'),
      multipart('report', '\nSorry', 'Content-Type: message/delivery-status\n\nStatus: 5.1.1'),
    );
    const fetches = [1, 2, 3, 4].map((uid) => `{name: fetch, search: {mailbox: INBOX, uid: ${uid}}}`);
    await passes(`
      - type: imap
        commands: [${fetches}]
        assertions:
        - result.commands.0.mail ShouldMatchJSON: {subject: "Größe a?= =?b", from: 日本}
        - $.commands[*].mail.body ShouldEqual: [x, café, <b>7</b>, "Sorry\\r\\nStatus: 5.1.1"]
    `);
  });

  test('news of another mail is not taken for the mail that was asked for', async (t) => {
    const inbox = await deliver(t, 'Subject: keep\n\nb\n');
    const relay = createServer((client) => {
      const real = connect(server.port, '127.0.0.1').on('error', () => client.destroy());
      real.pipe(client);
      client.on('close', () => real.destroy());
      client.on('data', (chunk) => {
        // What a server says when another client has just flagged the first mail.
        if (chunk.includes('UID FETCH 9')) client.write('* 1 FETCH (UID 1 FLAGS (\\Flagged))\r\n');
        real.write(chunk);
      });
    });
    const { port } = await listen(t, relay);
    const command = '{name: delete, search: {mailbox: INBOX, uid: 9}}';
    const { stdout } = await fails(`- {type: imap, auth: {port: ${port}}, commands: [${command}]}\n`);
    assertHolds(stdout, 'mail not found');
    assert.equal((await inbox()).length, 1);
  });

  test("a command that fails gives the server's reason, fails the default assertion, and does not stop the next", async (t) => {
    const inbox = await deliver(t, 'Subject: a\n\nb\n');
    const commands = [
      '{name: fetch, search: {mailbox: None}}',
      '{name: append, args: {mailbox: None}}',
      '{name: move, search: {mailbox: INBOX}, args: {mailbox: None}}',
      "{name: flag, search: {mailbox: INBOX}, args: {add: ['\\Odd']}}",
      '{name: create, args: {mailbox: a/b}}',
      '{name: fetch, search: {mailbox: INBOX, uid: 9}}, {name: delete, search: {mailbox: INBOX}}',
    ];
    const { stdout } = await fails(commands.map((command) => `- {type: imap, commands: [${command}]}\n`).join(''));
    assert.equal(stdout.match(/this is the default assertion/g).length, commands.length, stdout);
    assert.equal(stdout.match(/Mailbox doesn't exist: None/g).length, 3, stdout);
    assertHolds(stdout, 'Invalid system flag', 'Invalid mailbox name', 'mail not found');
    assert.deepEqual(await inbox(), []);
  });

  test('text cannot add a header or a command', async (t) => {
    const inbox = await deliver(t);
    await passes('- {type: imap, commands: [{name: append, args: {mailbox: INBOX, subject: "Hi\\r\\nBcc: eve"}}]}\n');
    await fails('- {type: imap, commands: [{name: append, args: {mailbox: "INBOX {1+}\\r\\nx\\r\\nA NOOP"}}]}\n');
    const mails = await inbox();
    assert.equal(mails.length, 1);
    assertHolds(String(mails[0].source), '\r\nSubject: Hi Bcc: eve\r\n');
  });

  test('a mistake in any command stops all of them', async (t) => {
    const inbox = await deliver(t, 'Subject: a\n\nb\n');
    const mistakes = {
      'needs a "search" with a "mailbox"': '{name: fetch}',
      'invalid regular expression': '{name: fetch, search: {mailbox: INBOX, subject: "[a"}}',
      'needs "args" with a "mailbox"': '{name: move, search: {mailbox: INBOX}}',
      'needs "args" with "mailboxes"': '{name: clear}',
      'needs "args" with "add"': '{name: flag, search: {mailbox: INBOX}}',
      'a flag is one ASCII word': '{name: append, args: {mailbox: INBOX, flags: [two words]}}',
      'to must be on one line': '{name: append, args: {mailbox: INBOX, to: "a\\nBcc: eve"}}',
    };
    const steps = Object.values(mistakes).map(
      (command) =>
        `- {type: imap, expect_error: true, commands: [{name: clear, args: {mailboxes: [INBOX]}}, ${command}]}\n`,
    );
    assertHolds((await fails(steps.join(''))).stdout, ...Object.keys(mistakes));
    assert.equal((await inbox()).length, 1);
  });

  test('TLS and STARTTLS are verified only when the step asks', async () => {
    const secure = `type: imap, auth: {withtls: true, port: ${server.tlsPort}}`;
    const good = `- {${secure}}\n- {${secure}, tls_root_ca: ca.pem}\n- {type: imap, tls_root_ca: ca.pem}\n`;
    await passes(good, { 'ca.pem': server.certificate });
    for (const step of [secure, 'type: imap']) {
      assertHolds((await fails(`- {${step}, ignore_verify_ssl: false}\n`)).stdout, 'self-signed certificate');
    }
  });

  test('starttls keeps the password off the wire, without a check of the certificate', async (t) => {
    let sent = '';
    const tap = createServer((client) => {
      client.on('data', (chunk) => {
        sent += chunk;
      });
      client.pipe(connect(server.port, '127.0.0.1').on('error', () => {})).pipe(client);
    });
    await passes(`- {type: imap, auth: {port: ${(await listen(t, tap)).port}}, starttls: true}\n`);
    assert.match(sent, /STARTTLS/);
    assert.doesNotMatch(sent, /LOGIN|AUTHENTICATE/);
  });

  test('a password that is known only at the step is hidden too', async () => {
    const { stdout } = await fails(`
      - {script: "echo wrong-$((6 * 7))-word", vars: {late: {from: result.systemout}}}
      - {type: imap, auth: {password: "{{.late}}"}, info: "tried {{.late}}"}
      - {script: "echo {{.late}}", assertions: [result.systemout ShouldBeEmpty]}
    `);
    assertLacks(stdout, 'wrong-42-word');
  });

  testFaults({
    server: () => server,
    step: ({ port, password }) => ({
      type: 'imap',
      auth: { host: '127.0.0.1', port, user: 'faults', password },
      commands: [{ name: 'append', args: { mailbox: 'INBOX', subject: 'a' } }],
      // They hold whatever the command's result, so the fault must fail the step by itself.
      assertions: ['result.commands ShouldHaveLength 1'],
    }),
    hasBegun: (sent) => sent.includes('UID STORE'),
    causes: { credential: /Authentication failed/ },
  });
});
