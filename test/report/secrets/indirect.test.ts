import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, suiteOf } from '../../support/krait.ts';
import { closedPort, serveEcho } from '../../support/servers.ts';

const SECRET = 'Kd83hfT0qLm2';
const PASSING = suiteOf('- script: "true"\n');
const JSON_REPORT = ['--report=json:r.json'];

const VARIABLE_FILES = {
  'a reserved sign': `word: @${SECRET}\n`,
  'a missing comma': `{"word": "${SECRET}" "user": "a"}\n`,
  'an alias': `word: *${SECRET}\n`,
  'a block header': `word: |${SECRET}\n`,
  'a further line': `word: "a"\n  ${SECRET}\n`,
  'lines of an env file': `word=${SECRET}\nuser=a\n`,
  'a list': `- word=${SECRET}\n`,
};
for (const [fault, content] of Object.entries(VARIABLE_FILES)) {
  test(`a variable file with ${fault} does not show its secret`, async () => {
    const project = new Project({ 'v.txt': content, 's.yml': `secrets: [word]\n${PASSING}` });
    for (const command of ['run', 'check']) {
      const { output } = await project.krait([command, '--var-from-file=v.txt']);
      assertHolds(output, 'error:', 'v.txt:', '************');
      assertLacks(output, SECRET);
    }
  });
}

test('without secrets, a broken variable file shows its line', async () => {
  const { output } = await new Project({ 'v.txt': 'word: @plain\n', 's.yml': PASSING }).fails([
    '--var-from-file=v.txt',
  ]);
  assertHolds(output, 'word: @plain');
});

const ROW_FILES = {
  'rows.csv': `user,word\nann,${SECRET},surplus\n`,
  'rows.jsonl': `{"word": "${SECRET}",}\n`,
  'rows.yml': `- word: @${SECRET}\n`,
  'rows.json': `"${SECRET}"\n`,
};
for (const [name, content] of Object.entries(ROW_FILES)) {
  test(`a broken ${name} does not show its secret`, async () => {
    const suite = `secrets: [value.word]\ntestcases: [{range_file: ${name}, steps: [{info: a}]}]\n`;
    const { output, project } = await new Project({ [name]: content, 's.yml': suite }).fails(['s.yml', ...JSON_REPORT]);
    assertHolds(output, `${name}:`, '************');
    assertLacks(output + project.read('r.json'), SECRET);
  });
}

test('a suite or a .venomrc that does not parse hides the secrets that it names, and no other line', async () => {
  for (const files of [
    { 's.yml': `secrets:\n- word\nvars:\n  word: @${SECRET}\n${PASSING}` },
    { 's.yml': PASSING, '.venomrc': `secrets: [word]\nvariables:\n- word: ${SECRET}\n` },
  ]) {
    const { output } = await new Project(files).fails();
    assertHolds(output, 'word: ', '************');
    assertLacks(output, SECRET);
  }
  const { output } = await new Project({ 's.yml': `secrets: [word]\nvars:\n  other: @plain\n${PASSING}` }).fails();
  assertHolds(output, 'other: @plain');
});

test('a misspelt secret in .venomrc warns, and one that is meant for other suites does not', async () => {
  const projectWith = (name: string) => new Project({ '.venomrc': `secrets: [${name}]\n`, 's.yml': PASSING });
  const { output } = await projectWith('tokn').fails(['--strict', '--var=token=a']);
  assertHolds(output, 'the secret "tokn" of .venomrc', 'did you mean "token"?');
  await projectWith('elsewhere').passes(['--strict', '--var=token=a']);
});

test('keys marked secret are hidden although their step does not get to use them', async (t) => {
  const { url } = await serveEcho(t);
  const { output, project } = await new Project({
    's.yml': `
      testcases:
      - name: plain http
        steps:
        - type: http
          url: ${url}
          tls_client_key: |
            -----BEGIN PRIVATE KEY-----
            zebra0123456789abcdef
            -----END PRIVATE KEY-----
      - name: skipped case
        skip: [venom.testcase ShouldEqual other]
        vars: {word: zebra-case}
        steps: [{type: smtp, host: 127.0.0.1, from: a@b.test, to: a@b.test, password: "{{.word}}"}]
      - name: skipped step
        steps:
        - {script: echo zebra-$((6 * 7)), vars: {made: {from: result.systemout}}}
        - {type: smtp, host: 127.0.0.1, from: a@b.test, to: a@b.test, password: "{{.made}}", skip: [made ShouldBeEmpty]}
      - name: fails early
        vars: {part: early}
        steps: [{type: smtp, from: a@b.test, to: a@b.test, host: "{{.part | b64dec | add 1}}", password: "zebra-{{.part}}", info: a}, {info: "zebra-{{.part}}"}]`,
  }).fails(JSON_REPORT);
  assertHolds(output, '1 failed, 2 passed, 1 skipped');
  assertHolds(project.read('r.json'), '__hidden__');
  assertLacks(output + project.read('r.json'), 'zebra0123', 'zebra-case', 'zebra-42', 'zebra-early');
});

test("the password in a proxy's address from the environment is hidden", async () => {
  const address = `ann:${SECRET}@127.0.0.1:${await closedPort()}`;
  for (const proxy of [address, `http://${address}`]) {
    const { output, project } = await new Project({
      's.yml': suiteOf('- script: echo $HTTPS_PROXY; false\n'),
    }).fails(['--show-credentials', ...JSON_REPORT], { HTTPS_PROXY: proxy });
    assertHolds(project.read('r.json'), 'ann:__hidden__@127.0.0.1');
    assertLacks(output + project.read('r.json'), SECRET);
  }
});

test('a secret in the name of a header is hidden in whatever letter case HTTP gives it', async (t) => {
  const { url } = await serveEcho(t);
  const { output, project } = await new Project({
    's.yml': `secrets: [word]\n${suiteOf(`- {type: http, url: "${url}", headers: {"{{.word}}": a, "X{{.word}}": b}, assertions: [result.body ShouldBeEmpty]}\n`)}`,
  }).fails([`--var=word=${SECRET}-aB`, ...JSON_REPORT]);
  assertHolds(output, "-H '__hidden__: a'");
  assert.doesNotMatch(output + project.read('r.json'), new RegExp(SECRET, 'i'));
});

test('a part of a secret that a parser quotes is hidden', async () => {
  const { output } = await new Project({
    'app.mjs':
      'export default async (request) => { queueMicrotask(() => JSON.parse(process.env.TEXT)); return new Response(); };',
    's.yml': `
      secrets: [word]
      testcases:
      - steps: [{script: echo a, assertions: ["result.systemout ShouldMatchRegex {{.word}}"]}]
      - steps: [{script: echo a, vars: {found: {from: result.systemout, regex: "{{.word}}"}}}]
      - steps: [{script: "echo {}", assertions: ["$.{{.word}} ShouldExist"]}]
      - steps: [{script: "echo {}", assertions: ["result.systemout ShouldJSONEqual {{.word}}"]}]
      - steps: [{type: http, app: app.mjs}, {script: sleep 1}]`,
  }).fails(['--var=word=Kd83hfT0q[Lm2Xw77-and-more'], { TEXT: 'Kd83hfT0q[Lm2Xw77-and-more' });
  assertHolds(output, 'invalid regular expression', 'is not valid JSON');
  assertLacks(output, 'Kd83hf', 'Lm2Xw7');
});
