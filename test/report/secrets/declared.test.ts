import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { test } from 'node:test';
import { SecretIndex } from '../../../src/report/secrets/clue-index.ts';
import { Secrets } from '../../../src/report/secrets/secrets.ts';
import { assertHolds, assertLacks, Project, suiteOf } from '../../support/krait.ts';
import { serveEcho } from '../../support/servers.ts';

const PASSWORD = `s3cr&t "qu0ted" o'k/é<zebra>`;

/** Everything that a run printed or wrote, with the base64 parts of a JSON report decoded too. */
function everythingFrom({ output, project }): string {
  const text = [output, ...project.list('out').map((name) => project.read(`out/${name}`))].join('\n');
  const encoded = [...text.matchAll(/"(?:raw|interpolated)": "(.*)"/g)].map(([, base64]) =>
    Buffer.from(base64, 'base64'),
  );
  return [text, ...encoded].join('\n');
}

for (const format of ['xml', 'json', 'yaml', 'tap']) {
  test(`secrets show nowhere in a run that writes ${format}`, async (t) => {
    const { url, received } = await serveEcho(t);
    const ending = await new Project({
      'a.yml': suiteOf('- {script: cat, stdin: "{{.password}}", assertions: [result.systemout ShouldBeEmpty]}\n'),
      'b.yml': `
        vars: {literal: written-walrus}
        secrets: [password, literal, login.ticket, inner]
        testcases:
        - name: login
          steps:
          - {script: printf ticket-%s yak; exit 1, info: "{{.result.systemout}}"}
          - script: printf ticket-%s yak
            vars: {ticket: {from: result.systemout}}
            assertions: [result.systemout ShouldEqual other]
          - type: fetch
          - type: http
            name: sends {{.password}}
            method: POST
            url: ${url}/{{.password}}
            query_parameters: {q: "{{.password}}"}
            headers: {X-Key: "{{.password}}", X-Encoded: "{{.password | b64enc}}"}
            basic_auth_user: ann
            basic_auth_password: "{{.password}}"
            body: '{"p": {{.password | toJSON}}}'
            assertions:
            - result.body ShouldEqual written-walrus {{.password}}
            - result.bodyjson ShouldJSONEqual {}`,
      'lib/fetch.yml':
        'executor: fetch\nsteps: [{script: printf inner-%s ibex, vars: {inner: {from: result.systemout}}}]\n',
    }).fails(['-vv', '--output-dir=out', `--format=${format}`, `--var=password=${PASSWORD}`]);

    const { authorization, 'x-encoded': encoded } = received[0].headers;
    assert.equal(Buffer.from(authorization.slice(6), 'base64').toString(), `ann:${PASSWORD}`);
    const everything = everythingFrom(ending);
    assertHolds(everything, '__hidden__');
    assertLacks(
      everything,
      'zebra',
      's3cr',
      'walrus',
      'ticket-yak',
      'inner-ibex',
      authorization.slice(14, 30),
      encoded.slice(0, 16),
    );
  });
}

test('.venomrc names secrets for every suite, and they are hidden in a run that cannot start', async () => {
  const { stderr } = await new Project({
    '.venomrc': 'secrets: [key]\n',
    's.yml': 'vars: {key: purple-otter}\ntestcases: [{steps: [{type: nope, with: purple-otter}]}]\n',
  }).fails();
  assertHolds(stderr, 'with: __hidden__');
  assertLacks(stderr, 'otter');
});

test('a secret is hidden before a long value is cut', async () => {
  const { stdout } = await new Project({
    's.yml': `secrets: [key]\n${suiteOf(`- {script: "echo ${'x'.repeat(390)}{{.key}}", assertions: [result.systemout ShouldBeEmpty]}\n`)}`,
  }).fails(['--var=key=QQQQQQQQQQQQQQQQQQQQ']);
  assertLacks(stdout, 'QQ');
});

test('a secret that names nothing draws a warning', async () => {
  const { stdout } = await new Project({
    's.yml': `vars: {token: abc}\nsecrets: [tokne]\n${suiteOf('- script: "true"\n')}`,
  }).passes();
  assertHolds(stdout, 'the secret "tokne" names no variable', 's.yml:2:11', 'did you mean "token"?');
});

test('overlapping, structured, numeric and multi-line secrets leave no part', () => {
  const secrets = new Secrets();
  for (const value of ['abcdef', 'defghi', { user: 'u-9911', pin: 4455 }, 'first line\nsecond line', '', null])
    secrets.add(value);
  assert.equal(secrets.hideInText('<abcdefghi> u-9911 / second line'), '<__hidden__> __hidden__ / __hidden__');
  assert.deepEqual(secrets.hideInValue({ pin: 4455, other: 7, abcdef: [true] }), {
    pin: '__hidden__',
    other: 7,
    __hidden__: [true],
  });
});

test('a secret is hidden at any alignment inside base64', () => {
  const secrets = new Secrets();
  secrets.add('correct horse battery');
  for (const user of ['a', 'ab', 'abc']) {
    assert.match(
      secrets.hideInText(Buffer.from(`${user}:correct horse battery!`).toString('base64')),
      /^.{0,6}__hidden__.{0,6}$/,
    );
  }
});

const REPORTING = ['--output-dir=out', '--report=json', '--report=junit', '--report=html'];

test('a secret capture is hidden even if its user executor fails after it got the value', async () => {
  const ending = await new Project({
    'lib/login.yml': `
      executor: login
      steps:
      - {script: echo zebra-$((6 * 7)), vars: {found: {from: result.systemout}}}
      - script: exit 1
      output: {token: "{{.found}}"}
    `,
    's.yml': `secrets: [token]\n${suiteOf('- {type: login, vars: {token: {from: result.token}}}\n')}`,
  }).fails(REPORTING);
  assertLacks(everythingFrom(ending), 'zebra-42');
});

test('a secret stays hidden when the suite that names it is not selected, and in the slug of a case', async () => {
  const ending = await new Project({
    'a.yml': `secrets: [word]\n${suiteOf('- info: a\n')}`,
    'b.yml': 'testcases: [{name: "tries {{.word}}", tags: b, steps: [{info: "{{.word}}"}]}]\n',
  }).passes(['--tag=b', '--var=word=zébr@-crossing', ...REPORTING]);
  assertHolds(everythingFrom(ending), 'tries __hidden__', 'tries-__hidden__');
  assertLacks(everythingFrom(ending), 'crossing');
});

test("a secret may be a cell of a row or one of a case's variables, also for check", async () => {
  const project = new Project({
    'rows.csv': 'word\nzebra-row\n',
    's.yml': 'secrets: [value.word]\ntestcases: [{range_file: rows.csv, steps: [{info: "{{.value.word}}"}]}]\n',
    't.yml': 'secrets: [word]\ntestcases: [{vars: {word: zebra-case}, steps: [{scrpt: a}]}]\n',
  });
  assertHolds((await project.passes(['s.yml', '--strict', '-v'])).stdout, '[info] __hidden__');
  assertHolds((await project.krait(['check', 't.yml'])).stdout, '{word: __hidden__}');
});

test('among thousands of secrets that start alike, a text is tried on few, and each is still hidden', () => {
  const tokens = Array.from({ length: 3000 }, (_, count) => `eyJhbGci.${hash('sha1', String(count), 'base64')}`);
  const [secrets, index] = [new Secrets(), new SecretIndex()];
  for (const token of [...tokens, 'a-b é']) {
    secrets.add(token);
    index.add(token);
  }
  assert.ok(index.candidatesFor(`Bearer ${tokens[2999]}`).length < 20);
  for (const token of [...tokens, 'a-b é']) {
    assert.equal(secrets.hideInText(`é?t=${encodeURIComponent(token)}&`), 'é?t=__hidden__&');
  }
});

test('a secret with invisible characters is hidden in the curl line and in the result of exec', async (t) => {
  const { url } = await serveEcho(t);
  const { output, project } = await new Project({
    's.yml': String.raw`
      vars: {word: "Kp3\eZq9\u200bx7"}
      secrets: [word]
      testcases:
      - steps:
        - {script: 'printf %s "$W"; exit 1', env: {W: "{{.word}}"}}
        - {type: http, url: "${url}", method: POST, body: "{{.word}}", assertions: [result.statuscode ShouldEqual 1]}
    `,
  }).fails(['--report=junit']);
  assertHolds(output, 'curl', '__hidden__');
  assertLacks(output + project.read('test_results.xml'), 'Zq9');
});

test('a secret is hidden in every error that an app leaves uncaught', async () => {
  const { stdout, stderr } = await new Project({
    'app.mjs': `
      export default (request) => {
        for (const n of [1, 2]) setTimeout(() => { throw new Error(n + ' ' + request.headers.get('X-Token')); }, 50);
        return new Response('');
      };`,
    's.yml': `vars: {token: Sup3rTok}\nsecrets: [token]\n${suiteOf('- {type: http, app: app.mjs, headers: {X-Token: "{{.token}}"}}\n- script: sleep 5\n')}`,
  }).fails();
  assertHolds(stderr, '2 __hidden__');
  assertLacks(stdout + stderr, 'Sup3rTok');
});
