import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { after, before, describe, type TestContext, test } from 'node:test';
import { TLSSocket } from 'node:tls';
import { type Greenmail, needsGreenmail, startGreenmail } from '../services/greenmail.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, stepsFail, stepsPass } from '../support/krait.ts';
import { listen, makeCertificate } from '../support/servers.ts';
import { passesExample } from '../support/service-example.ts';
import { withDefaults } from '../support/with-defaults.ts';

const MAIL = 'type: smtp, from: shop@example.org, to: ada@example.org';

describe('smtp', needsGreenmail, () => {
  let server: Greenmail;
  before(async () => {
    server = await startGreenmail();
  });
  after(() => server?.stop());
  const { passes, fails } = withDefaults('smtp', () => ({ host: 'localhost', port: server.port }));

  test('the example of the page passes', () => passesExample('smtp', { port: server.port }));

  test('a mail arrives as it was written', async () => {
    const [subject, body] = [`Größe ${'7 '.repeat(60)}€`, `é${'x'.repeat(1200)}\r\n.\r\n.. end`].map((text) =>
      JSON.stringify(text),
    );
    await passes(`
      - {type: smtp, from: '"Shop, The" <shop@example.org>', to: "grace@example.org,ada@example.org", subject: ${subject}, body: ${body}}
      - type: imap
        auth: {host: 127.0.0.1, port: ${server.imapPort}, user: ${server.user}, password: ${server.password}}
        commands: [{name: fetch, search: {mailbox: INBOX, subject: Größe}}]
        retry: 50
        delay: 100ms
        assertions:
        - result.commands.0.mail ShouldMatchJSON:
            from: '"Shop, The" <shop@example.org>'
            to: grace@example.org, ada@example.org
            subject: ${subject}
            body: ${body}
    `);
  });

  test('TLS is verified only when the step asks, and then there must be TLS', async () => {
    const secure = `${MAIL}, withtls: true, port: ${server.tlsPort}`;
    await passes(`- {${secure}}\n- {${secure}, tls_root_ca: ca.pem}\n`, { 'ca.pem': server.certificate });
    for (const check of ['ignore_verify_ssl: false', 'tls_root_ca: other.pem']) {
      const { stdout } = await fails(`- {${secure}, ${check}}\n- {${MAIL}, ${check}}\n`, {
        'other.pem': makeCertificate('localhost').cert,
      });
      assertHolds(stdout, 'self-signed certificate', 'STARTTLS');
    }
  });

  testFaults({
    server: () => server,
    step: ({ port, password }) => ({
      type: 'smtp',
      host: '127.0.0.1',
      port,
      user: server.user,
      password,
      from: 'shop@example.org',
      to: server.user,
    }),
    hasBegun: (sent) => sent.includes('RCPT TO'),
    causes: { credential: /Invalid login: 535/ },
  });
});

/** Keeps every line that it is sent, and refuses nobody@. With a certificate it offers STARTTLS, which GreenMail lacks. */
function recorder(certificate?: { cert: string; key: string }) {
  const lines: string[] = [];
  const replyTo = (line: string) => {
    if (line.startsWith('EHLO') && certificate) return '250-hello\r\n250 STARTTLS';
    if (line.startsWith('AUTH')) return '235 welcome';
    if (line === 'STARTTLS') return certificate ? '220 go on' : '502 not here';
    if (line === 'DATA') return '354 go on';
    return line.includes('nobody@') ? '550 no such user' : '250 ok';
  };
  const talk = (socket: Socket) => {
    let isInMail = false;
    const reader = createInterface({ input: socket }).on('error', () => {});
    reader.on('line', (line) => {
      lines.push(line);
      if (isInMail && line !== '.') return;
      isInMail = line === 'DATA';
      socket.write(`${replyTo(line)}\r\n`);
      if (line === 'STARTTLS' && certificate) talk(new TLSSocket(socket, { isServer: true, ...certificate }));
    });
  };
  const server = createServer((socket) => {
    socket.write('220 ready\r\n');
    talk(socket);
  });
  return { server, lines };
}

async function record(t: TestContext, certificate?: { cert: string; key: string }) {
  const { server, lines } = recorder(certificate);
  return { port: (await listen(t, server)).port, lines };
}

test('text cannot add a header or a recipient', async (t) => {
  const { port, lines } = await record(t);
  await stepsPass(
    `- {type: smtp, port: ${port}, from: shop, to: root, subject: "Hi\\r\\nBcc: eve@example.org\\n\\nthere\\n"}\n`,
  );
  assert.deepEqual(
    lines.filter((line) => /^(?:MAIL|RCPT|Subject|Bcc)/.test(line)),
    ['MAIL FROM:<shop>', 'RCPT TO:<root>', 'Subject: Hi Bcc: eve@example.org there'],
  );
  lines.length = 0;
  const step = `type: smtp, port: ${port}, expect_error: true`;
  const { stdout } = await stepsFail(`
    - {${step}, from: a@example.org, to: "b@example.org\\nBcc: eve@example.org"}
    - {${step}, from: "a@example.org\\rBcc: eve@example.org", to: b@example.org}
    - {${step}, from: a@example.org, to: " , "}
    - {${step}, from: "a@example.org, b@example.org", to: b@example.org}
    - {${MAIL}, port: 70000}
  `);
  assertHolds(
    stdout,
    'to must be on one line',
    'from must be on one line',
    'to needs an address',
    'must be one address',
    'from 1 to 65535',
  );
  assert.deepEqual(lines, []);
});

test('a refused recipient fails the step, alone or among others', async (t) => {
  const step = `type: smtp, port: ${(await record(t)).port}, from: shop@example.org`;
  const { stdout } = await stepsFail(
    `- {${step}, to: nobody@example.org}\n- {${step}, to: "ada@example.org, nobody@example.org"}\n`,
  );
  assertHolds(
    stdout,
    'all recipients were rejected: 550 no such user',
    'nobody@example.org was refused, and the others got it: 550',
  );
});

test('no recipient is taken for a name, and no name for a recipient', async (t) => {
  const { port, lines } = await record(t);
  const step = `type: smtp, port: ${port}, from: shop@example.org`;
  await stepsPass(`- {${step}, to: "Ada <ada>, b@example.org (Doe, J); c@example.org <c@example.org>"}\n`);
  assert.deepEqual(
    lines.filter((line) => line.startsWith('RCPT')),
    ['RCPT TO:<ada>', 'RCPT TO:<b@example.org>', 'RCPT TO:<c@example.org>'],
  );
  const lists = ['<a@example.org> <nobody@example.org>', 'nobody@example.org Ada <a@example.org>', 'a@b nobody@c'];
  const { stdout } = await stepsFail(lists.map((list) => `- {${step}, to: "${list}"}\n`).join(''));
  assertHolds(stdout, ...lists.map((list) => `no comma between: ${list}`));
});

test('STARTTLS is used, and verified, when the step asks for a check', async (t) => {
  const certificate = makeCertificate('localhost');
  const { port, lines } = await record(t, certificate);
  await stepsPass(`- {${MAIL}, port: ${port}}\n`);
  assertLacks(lines.join(), 'STARTTLS');
  await stepsPass(`- {${MAIL}, port: ${port}, tls_root_ca: ca.pem}\n`, { 'ca.pem': certificate.cert });
  assertHolds(lines.join(), 'STARTTLS');
  assertHolds(
    (await stepsFail(`- {${MAIL}, port: ${port}, ignore_verify_ssl: false}\n`)).stdout,
    'self-signed certificate',
  );
});

test('starttls switches to TLS without a check, and fails where the server cannot', async (t) => {
  const { port, lines } = await record(t, makeCertificate('localhost'));
  await stepsPass(`- {${MAIL}, port: ${port}, starttls: true}\n`);
  assertHolds(lines.join(), 'STARTTLS', 'DATA');
  const plain = await record(t);
  const step = `${MAIL}, port: ${plain.port}, starttls: true`;
  const { stdout } = await stepsFail(`- {${step}}\n- {${step}, withtls: true}\n`);
  assertHolds(stdout, 'STARTTLS: 502 not here', 'give "withtls" or "starttls", not both');
  assertLacks(plain.lines.join(), 'DATA');
});

test('a password goes in the clear to the local host only', { skip: process.platform !== 'linux' }, async (t) => {
  const { server, lines } = recorder();
  await once(server.listen(0, '127.0.0.2'), 'listening');
  t.after(() => server.close());
  const { port } = server.address() as { port: number };
  const { stdout } = await stepsFail(`- {${MAIL}, host: 127.0.0.2, port: ${port}, user: ada, password: top-secret}\n`);
  assertHolds(stdout, 'STARTTLS: 502 not here');
  assertLacks(lines.join(), 'AUTH');
});

test('a server that never greets is given up without a timeout', async (t) => {
  const { port } = await listen(t, createServer());
  assertHolds((await stepsFail(`- {${MAIL}, port: ${port}, withtls: true}\n`)).stdout, 'no answer within 10 s');
});
