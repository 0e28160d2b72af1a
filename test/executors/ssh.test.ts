import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { needsSshd, type Sshd, startSshd } from '../services/sshd.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, isRunning, Project, stepsFail, stepsPass, waitUntil } from '../support/krait.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

describe('ssh', needsSshd, () => {
  let sshd: Sshd;
  before(async () => {
    sshd = await startSshd();
  });
  after(() => sshd.stop());

  const login = () => ({ type: 'ssh', host: sshd.host, user: sshd.user, command: 'true' });
  const steps = (...list: object[]) => stepsWith({ ...login(), password: sshd.password }, ...list);
  const knownAs = (key: { public: string }, name = `[127.0.0.1]:${sshd.port}`) => `${name} ${key.public}`;

  test('the example passes', async () => {
    const { path } = new Project({ known_hosts: knownAs(sshd.hostKeys[0]) });
    const variables = { host: sshd.host, key: sshd.keys.plain.path, known_hosts: path('known_hosts') };
    await passesExample('ssh', { ...variables, sudo_password: sshd.password });
  });

  test('the result has the output and the status of the command', async () => {
    const printed = ['result.systemout ShouldEqual é', 'result.systemerr ShouldEqual no', 'result.code ShouldEqual 3'];
    await stepsPass(
      steps(
        { command: 'echo " é "; echo no >&2; exit 3', assertions: [...printed, 'result.err ShouldBeEmpty'] },
        { command: 'kill -TERM $$', assertions: ['result.code ShouldEqual 143'] },
        { command: 'cat; seq 300000', assertions: ['result.systemout ShouldEndWith 300000'] },
      ),
    );
    const { output } = await stepsFail(steps({ command: 'echo broken >&2; exit 3' }));
    assertHolds(output, 'result.code ShouldEqual 0', `exit status 3 on ${sshd.host}`, 'stderr: broken');
  });

  test('a key is the default one, a file or text, and may have a passphrase', async () => {
    const { plain, rsa, locked } = sshd.keys;
    const text = readFileSync(plain.path, 'utf8');
    const files = { 'home/.ssh/id_rsa': readFileSync(rsa.path), crlf: `\ufeff${text.replaceAll('\n', '\r\n')}` };
    const keys = [{}, { privatekey: '$HOME/.ssh/id_rsa' }, { privatekey: 'crlf' }, { privatekey: text }];
    await stepsPass(stepsWith(login(), ...keys, { privatekey: locked.path, passphrase: 'open-sesame' }), files);

    const wrong = [{ privatekey: locked.path }, { privatekey: `${plain.path}.pub` }, { privatekey: 'none' }];
    const { output } = await stepsFail(stepsWith(login(), ...wrong, { privatekey: text, user: 'root' }));
    assertHolds(
      output,
      'no passphrase given',
      'this is a public key',
      'cannot read none',
      'refused the key of the user root',
    );
    assertLacks(output, text.split('\n')[2]);
  });

  test('a key may be in the form that OpenSSL writes', async () => {
    const pairs = [
      generateKeyPairSync('rsa', { modulusLength: 2048 }),
      generateKeyPairSync('ec', { namedCurve: 'P-256' }),
      generateKeyPairSync('ed25519'),
    ];
    for (const { publicKey } of pairs) sshd.authorize(publicKey);
    const form = { format: 'pem', type: 'pkcs8' } as const;
    const plain = pairs.map(({ privateKey }) => ({ privatekey: privateKey.export(form) }));
    const locked = pairs[2].privateKey.export({ ...form, cipher: 'aes-128-cbc', passphrase: 'open-sesame' });
    await stepsPass(stepsWith(login(), ...plain, { privatekey: locked, passphrase: 'open-sesame' }));
    assertHolds((await stepsFail(stepsWith(login(), { privatekey: locked }))).output, 'passphrase is missing or wrong');
  });

  test('a key that is written out is hidden although the step cannot start', async () => {
    const privatekey = readFileSync(sshd.keys.plain.path, 'utf8');
    const { project, output } = await stepsFail(steps({ host: 'a b', privatekey }), {}, ['--report=json:r.json']);
    assertLacks(output + project.read('r.json'), privatekey.split('\n')[3]);
  });

  test('a port alone means this machine', async () => {
    await stepsPass(steps({ host: `:${sshd.port}` }));
  });

  test('sudo runs the first command after blank lines and comments', async () => {
    const assertions = ['result.systemout ShouldEqual root'];
    await stepsPass(steps({ sudo: 'root', command: '\n# Who is it?\nwhoami\n', assertions }));
  });

  test('sudo gets its password, and a wrong or missing one fails the step', async () => {
    const asRoot = { sudo: 'root', command: 'whoami', assertions: ['result.systemout ShouldEqual root'] };
    await stepsPass(steps(asRoot, { ...asRoot, sudo: sshd.user, assertions: ['result.systemout ShouldEqual deploy'] }));
    const { output } = await stepsFail(
      steps(
        { ...asRoot, sudopassword: 'n0t-the-word' },
        { ...asRoot, password: '', privatekey: sshd.keys.plain.path },
        { sudo: 'root; touch injected;' },
      ),
    );
    assertHolds(output, 'sudo refused the password', 'sudo asks for a password', 'unknown user root; touch');
    assertLacks(output, 'n0t-the-word', sshd.password);
    assert.ok(!existsSync(join(sshd.home, 'injected')));
  });

  test('known_hosts turns on the check of the host key', async () => {
    const [first, second] = sshd.hostKeys;
    const hashed = new Project({ hosts: `${knownAs(first)}\n` });
    execFileSync('ssh-keygen', ['-H', '-f', hashed.path('hosts')], { stdio: 'ignore' });
    const good = [knownAs(second), knownAs(first, 'other,[127.0.0.?]:*'), hashed.path('hosts')];
    await stepsPass(steps(...good.map((text) => ({ known_hosts: text }))));

    const refused = (text: string, cause: string) => ({
      known_hosts: text,
      command: 'touch trusted',
      expect_error: true,
      assertions: [`result.err ShouldContainSubstring "${cause}"`],
    });
    await stepsPass(
      steps(
        refused(knownAs(sshd.keys.plain), 'is not the one in known_hosts'),
        refused(knownAs(first, '127.0.0.1'), 'has no key for'),
        refused(knownAs(first, '*,![127.*'), 'has no key for'),
        refused(`${knownAs(first)}\n@revoked ${knownAs(first, '*')}`, 'is revoked'),
      ),
    );
    assert.ok(!existsSync(join(sshd.home, 'trusted')));
  });

  test('a timeout ends the command on the server', async () => {
    const sleeper = (name: string) => ({ command: `sh -c 'echo $$ > ${name}; exec sleep 40'`, timeout: 3 });
    const { output } = await stepsFail(steps(sleeper('plain.pid'), { ...sleeper('sudo.pid'), sudo: 'root' }));
    assertHolds(output, 'timed out after 3 s');
    for (const name of ['plain.pid', 'sudo.pid']) {
      await waitUntil(() => !isRunning(Number(readFileSync(join(sshd.home, name), 'utf8'))));
    }
  });

  test('a step that cannot run as written is no expected error', async () => {
    const { output } = await stepsFail(steps({ host: `me@${sshd.host}`, expect_error: true }, { command: '' }));
    assertHolds(output, 'host must be a host name or host:port', 'needs a command');
  });

  let marker = '';
  testFaults({
    server: () => sshd,
    step: ({ port, password }) => ({ ...login(), host: `127.0.0.1:${port}`, password }),
    longStep({ port, password }) {
      marker = join(sshd.home, randomUUID());
      // It ends when it can no longer write.
      return {
        ...login(),
        host: `127.0.0.1:${port}`,
        password,
        command: `touch ${marker}; while echo; do sleep 1; done`,
      };
    },
    hasBegun: () => existsSync(marker),
    causes: { credential: /refused the password of the user deploy/ },
  });
});
