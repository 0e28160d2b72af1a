import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, ROOT, suiteOf } from '../support/krait.ts';

const LOGIN = 'executor: login\ninput: {user: ada}\nsteps: [{script: "echo {{.input.user}}"}]\noutput: {token: t}\n';
const check = (files, ...args: string[]) => new Project({ 'lib/login.yml': LOGIN, ...files }).krait(['check', ...args]);

/** Steps with one mistake each, the words that name it, and whether it is only a warning. */
const MISTAKES: [string, string, 'warning'?][] = [
  ['{type: http, ulr: a}', 'did you mean "url"?', 'warning'],
  ['{type: htpp, assertions: [result.a ShouldBeNil]}', 'did you mean "http"?'],
  ['{script: a, assertions: [result.code ShouldEquals 0]}', 'did you mean "ShouldEqual"?'],
  ['{script: a, assertions: [result.code ShouldBeBetween 1]}', 'takes 2 arguments, got 1'],
  ['{script: a, assertions: [not: [result.code ShouldHaveLength many]]}', '"many" is not a length'],
  ['{script: a, retry: "{{.word}}"}', 'retry must be a whole number'],
  ['{script: a, assertions: ["result.systmout ShouldEqual {{.env.A}}"]}', 'the result of exec has no "systmout"'],
  ['{script: a, assertions: [result.statuscode ShouldBeEmpty]}', 'it has code, systemout', 'warning'],
  ['{script: a, assertions: [word ShouldEqual a]}', 'does not start with result'],
  ['{type: login, vars: {a: {from: result.tokn}}}', 'did you mean "token"?'],
  ['{type: login, usr: bob}', 'did you mean "user"?', 'warning'],
  ['{script: "echo {{.wrod}}"}', 'did you mean "word"?', 'warning'],
  ['{assertions: [nobody ShouldEqual 1]}', 'undefined variable "nobody"', 'warning'],
  ['{script: "echo {{.id}}", vars: {id: {from: result.code}}}', 'it is captured only later, at s.yml:5:'],
  ['{script: "echo {{.late.id}}"}', 'it is captured only later, at s.yml:7:'],
  ['{script: "echo {{trunc .word}}"}', 'trunc: takes 2 arguments'],
  ['{type: http, url: "http://a", bodyfile: none.json}', 'none.json does not exist'],
  ['{type: http, url: "http://a", bodyfile: body.json}', 'body.json:1:7', 'warning'],
  ['{script: a, assertions: [$ ShouldMatchJSON: {a: [{$regexp: (}]}]}', 'invalid regular expression'],
  ['{type: sql, driver: sqlite, dsn: a.db, comands: [SELECT 1]}', 'nothing to run and nothing to check'],
  ['{type: sql, driver: sqlite, dsn: a.db, commands: [SELECT 1], dns: a}', 'unknown key "dns"', 'warning'],
  ['{type: redis, comands: [PING]}', 'did you mean "commands"?'],
  ['{type: smtp, host: "localhost:25", from: a@b.test, to: c@d.test}', 'the port goes under "port"'],
  ['{script: a, ready: {port: 1}}', 'ready needs "background: true"'],
  ['{type: http, url: "http://a", headers: {a: {b: c}}}', 'headers.a must be text'],
  ['{script: a, range_file: none.csv}', 'cannot read none.csv'],
  ['{script: a, assertions: [$ ShouldMatchSchema none.json]}', 'cannot read none.json'],
  ['{script: a, assertions: [result.code ShouldMatchRegex (]}', 'invalid regular expression'],
  ['{script: a, assertions: ["$.a[ ShouldBeNil"]}', 'invalid JSONPath'],
];

for (const [step, words, level = 'error'] of MISTAKES) {
  test(`check finds ${step}`, async () => {
    const late = '- name: late\n  steps: [{script: a, vars: {id: {from: result.code}}}]\n';
    const { status, stdout } = await check({
      's.yml': `vars: {word: a}\n${suiteOf(`- ${step}\n`)}${late}`,
      'body.json': '{"a": {{.nobody}}}',
    });
    assertHolds(stdout, words, level === 'error' ? '1 error and 0 warnings' : '0 errors and 1 warning');
    assert.equal(status, level === 'error' ? 2 : 0);
  });
}

test('check runs nothing, and is quiet on all the ways that a variable gets its value', async () => {
  const { status, stdout, project } = await check(
    {
      '_context.yml': 'before: [{script: touch ran, vars: {shared: {from: result.code}}}]\n',
      's.yml': `
        vars: {built: "{{.id}}-{{.given}}"}
        after: [{info: "{{.one.id}} {{.shared}}"}]
        testcases:
        - name: one
          vars: {own: 1}
          steps:
          - {script: "echo {{.own}} {{.env.NONE}} > made.json", info: "{{.result.code}}", vars: {id: {from: result.code}}}
          - {type: http, url: "{{.built}}", bodyfile: made.json, expect_error: true, assertions: [result.errcode ShouldBeEmpty]}
          - {type: login, range: "{{.id}}", user: "{{.value.a}} {{.result.body}} {{.nope | default \`a\`}} {{end}}"}
          - {script: "echo {{.optional}}", when: [optional ShouldNotBeEmpty]}
        - name: two {{.key}}
          range: 2
          steps: [{assertions: ["one.id ShouldBeIn {{.one.result.code}} {{.venom.testcase}}", gone ShouldNotExist]}]
      `,
    },
    '--strict',
    '--var=given=1',
  );
  assert.deepEqual([stdout, status, project.has('ran')], ['Checked 1 suite: 0 errors and 0 warnings\n', 0, false]);
});

test('check takes a case whose name is a template to have any name', async () => {
  const suiteReading = (path: string) => `
    vars: {who: ada}
    testcases:
    - {name: "login {{.who}}", steps: [{script: echo, vars: {token: {from: result.code}}}]}
    - {name: use, steps: [{script: "echo {{.login-ada.result.code}} {{.${path}}}"}]}
  `;
  const project = new Project({ 's.yml': suiteReading('login-ada.token') });
  assertHolds((await project.krait(['check'])).stdout, '0 errors and 0 warnings');
  await project.passes(['--strict']);
  assertHolds((await check({ 's.yml': suiteReading('login-ada.tokn') })).stdout, 'undefined variable "login-ada.tokn"');
});

test('check reads contexts and user executors that no suite uses, and fails on warnings under --strict', async () => {
  const files = { 'in/_context.yml': 'befor: []\n', 'in/lib/a.yml': 'executor: a\nsteps: [{type: nope}]\n' };
  assertHolds((await check(files, '**/*.yml')).stdout, 'unknown key "befor"', 'unknown step type "nope"');

  const misplaced = {
    's.yml': 'testcases: [{assertions: [a ShouldEqual 1], steps: [{type: b}]}]\n',
    'lib/b.yml': 'executor: b\nsteps: [{info: "{{.input.c}}"}]\n',
  };
  const { status, stdout } = await check(misplaced, '--strict');
  assertHolds(stdout, 'has an effect only on a step', 'undefined variable "input.c"');
  assert.deepEqual([status, (await check(misplaced)).status], [2, 0]);
});

test('a variable is named once, and foreign_templates silences check and run alike', async () => {
  const suite = suiteOf('- script: echo "{{.Values.a}}"\n- script: echo "{{.Values.a}}" "{{.word | toYaml}}"\n');
  assertHolds((await check({ 's.yml': suite })).stdout, 'also at s.yml:5:', '1 warning', 'foreign_templates: true');
  const project = new Project({ 's.yml': `foreign_templates: true\nvars: {word: a}\n${suite}` });
  assert.equal((await project.krait(['check', '--strict'])).status, 0);
  await project.passes(['--strict']);
});

test('check hides secrets', async () => {
  const { stdout } = await check({
    's.yml': `vars: {a: open-sesame}\nsecrets: [a]\n${suiteOf('- {script: a, retry: "{{.a}}"}\n')}`,
  });
  assertHolds(stdout, '__hidden__');
  assertLacks(stdout, 'sesame');
});

test('the examples pass check', async () => {
  const { status, stdout } = await new Project().krait([
    'check',
    '--strict',
    `${ROOT}/examples`,
    `${ROOT}/examples/team`,
  ]);
  assert.equal(status, 0, stdout);
});

test('init writes a suite that passes and checks, and never overwrites', async () => {
  const project = new Project();
  await project.krait(['init']);
  assert.equal((await project.krait(['check', '--strict'])).status, 0);
  await project.passes(['--strict']);
  assert.deepEqual(project.list('results'), ['test_results.html', 'test_results_first.xml']);
  for (const name of ['first.yml', '.venomrc']) assert.ok(project.has(/\$schema=(.*)/.exec(project.read(name))[1]));

  const { stdout, project: existing } = await new Project({ 'first.yml': 'mine' }).krait(['init']);
  assertHolds(stdout, 'Left first.yml as it is', 'Wrote .venomrc');
  assert.equal(existing.read('first.yml'), 'mine');
});

test('an output is known by the name that paths have for it', async () => {
  const { status, output } = await check({
    'lib/u.yml': 'executor: u\noutput: {first name: Ada}\n',
    's.yml': suiteOf('- {type: u, assertions: [result.first_name ShouldEqual Ada]}'),
  });
  assert.equal(status, 0, output);
});

test('a capture whose name is a template may have any name that fits', async () => {
  const { output } = await check({
    's.yml': suiteOf(`
      - {script: a, range: [x], vars: {"id_{{.value}}": {from: result.code}}}
      - script: echo {{.id_x}} {{.c.id_x}} {{.other}}`),
  });
  assertHolds(output, 'undefined variable "other"', '0 errors and 1 warning');
});
