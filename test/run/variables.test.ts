import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const printing = (template: string, head = '') => `${head}${suiteOf(`- script: cat > out\n  stdin: "${template}"\n`)}`;

async function printed(template: string, head: string, args: string[] = [], env = {}) {
  const { project } = await new Project({ 's.yml': printing(template, head) }).passes(['s.yml', ...args], env);
  return project.read('out');
}

test('each source of variables beats the weaker ones', async () => {
  const project = new Project({
    's.yml': `
      vars: {a: suite, b: suite, c: suite, d: suite, e: suite, f: suite}
      testcases:
      - name: one
        vars: {a: case, b: case, c: case, d: case, e: case}
        steps:
        - script: echo capture
          vars: {f: {from: result.systemout}, g: {from: result.systemout}}
        - script: echo {{.a}} {{.b}} {{.c}} {{.d}} {{.e}} {{.f}} {{.g}} {{.one.f}} > out`,
    'first.yml': 'd: overridden\n',
    'second.yml': '{a: file, b: file, c: file, d: file}\n',
    '.venomrc': 'variables: [a=rc, b=rc]\n',
  });
  const args = ['s.yml', '--var', 'a=flag', '--var-from-file', 'first.yml,second.yml'];
  const { stdout } = await project.passes(args, { VENOM_VAR_a: 'env', VENOM_VAR_b: 'env', VENOM_VAR_c: 'env' });
  assert.equal(project.read('out'), 'flag rc env file case suite capture capture\n');
  assertHolds(stdout, 'a variable named "f" hides this capture', '{{.one.f}}');
});

test('an override reaches the variables built from it', async () => {
  const head = 'vars:\n  region: eu\n  db: {host: "db.{{.region}}", url: "pg://{{.db.host}}"}\n';
  assert.equal(await printed('{{.db.url}}', head), 'pg://db.eu');
  assert.equal(await printed('{{.db.url}}', head, ['--var', 'region=us']), 'pg://db.us');
  assert.equal(await printed('{{.db.url}}', head, ['--var', 'db.host=own']), 'pg://own');
});

test("a case's variables reach derived ones, and end with the case", async () => {
  const { project } = await new Project({
    's.yml': `
      vars: {who: all, greeting: "hi {{.who}}"}
      testcases:
      - steps: [{script: "echo {{.greeting}} >> out"}]
      - vars: {who: Ada}
        steps: [{script: "echo {{.greeting}} >> out"}]
      - steps: [{script: "echo {{.greeting}} >> out"}]`,
  }).passes();
  assert.equal(project.read('out'), 'hi all\nhi Ada\nhi all\n');
});

test('a name can hold dots and hyphens, and be a value and a parent at once', async () => {
  const head = 'vars:\n  cli: ctl\n  cli.config-file: a.toml\n';
  assert.equal(await printed('{{.cli}} -f {{.cli.config-file}}', head), 'ctl -f a.toml');
});

test('a variable follows a later capture, while its random part stays', async () => {
  const { project } = await new Project({
    's.yml': `
      vars: {tag: "{{randAlpha 20}}/{{.Make-It.n}}"}
      testcases:
      - name: Make It!
        steps:
        - range: [1, 2]
          script: echo {{.value}}
          vars: {n: {from: result.systemout}}
        - script: echo {{.tag}} >> out; echo 3
          vars: {n: {from: result.systemout}}
      - steps: [{script: "echo {{.tag}} >> out"}]`,
  }).passes(['--strict']);
  assert.match(project.read('out'), /^([a-zA-Z]{20})\/2\n\1\/3\n$/);
});

test('a random value in a variable file is one for the run, and in a step a new one each time', async () => {
  const suite = suiteOf('- script: echo {{.id}} {{randAlpha 20}} >> out\n');
  const project = new Project({ 'a.yml': suite, 'b.yml': suite, 'v/ids.yml': 'id: {{randAlpha 20}}\n' });
  await project.passes(['--var-from-file', 'v/ids.yml']);
  assert.match(project.read('out'), /^(\w{20}) (\w{20})\n\1 (?!\2)\w{20}\n$/);
});

test('a variable may give itself a default, and a true cycle draws a warning', async () => {
  assert.equal(await printed('{{.port}}', 'vars:\n  port: {{.port | default "80"}}\n'), '80');
  const { stdout } = await new Project({ 's.yml': printing('{{.a}}', 'vars: {a: "{{.b}}", b: "{{.a}}"}\n') }).passes();
  assertHolds(stdout, '"a" is built from itself');
});

for (const [given, expected] of [
  ['pa#ss: word --- x', 'pa#ss: word --- x'],
  ['line one\nline "two"\\n', 'line one\nline "two"\\n'],
  ['007', '007'],
  ['1.10', '1.10'],
  ['a=b', 'a=b'],
  ['', ''],
  ['"quoted"', 'quoted'],
  ['"a" and "b"', '"a" and "b"'],
  ['[a, 1]', '["a",1]'],
  ['[unclosed', '[unclosed'],
  ['{"b": 1, "a": 9007199254740993}', '{"a":9007199254740993,"b":1}'],
]) {
  test(`--var x=${JSON.stringify(given)}`, async () => {
    assert.equal(await printed('{{.x}}', '', ['--var', `x=${given}`]), expected);
  });
}

test('captured text arrives byte for byte, and templates in it stay data', async () => {
  const awkward = `C:\\new\\table "a" 'b' $HOME\n---\n{{.secret}} key: # é`;
  const { project } = await stepsPass(
    `
    - type: readfile
      path: awkward
      vars: {text: {from: result.content}}
    - {script: cat > by-stdin, stdin: "{{.text}}"}
    - {script: printf %s "$TEXT" > by-env, env: {TEXT: {{.text}}}}
    - {type: keep, text: {{.text | quote}}}`,
    {
      awkward,
      'lib/keep.yml': `
        executor: keep
        input: {text: ""}
        steps: [{command: [sh, -c, 'printf %s "$0" > by-input', "{{.input.text}}"]}]`,
    },
    ['--var', 'secret=expanded'],
  );
  for (const name of ['by-stdin', 'by-env', 'by-input']) assert.equal(project.read(name), awkward);
});

test('captures take a regex group, a default, and numbers of any size', async () => {
  const { project } = await stepsPass(`
    - command: [echo, '{"id": 12345678901234567890, "price": 1.50, "tags": ["x", "y"], "owner": null}']
      vars:
        id: {from: result.systemoutjson.id}
        price: {from: $.price}
        tags: {from: result.systemoutjson.tags}
        tail: {from: result.systemoutjson.id, regex: '(?P<a>\\d)(\\d{3})$'}
        gone: {from: result.systemoutjson.gone, default: none}
        owner: {from: result.systemoutjson.owner, default: unused}
    - script: echo '{{.id}} {{.price}} {{.tags.tags1}} {{.c.tags[0]}} {{.tail}} {{.gone}} <{{.owner}}>' > out`);
  assert.equal(project.read('out'), '12345678901234567890 1.50 y x 890 none <>\n');
});

test('a capture that finds nothing fails the step and stops the case', async () => {
  const { stdout, project } = await stepsFail(`
    - script: echo
      vars: {x: {from: result.systemotu}}
    - script: touch ran`);
  assertHolds(stdout, 'cannot capture "x"', 's.yml:5:22', 'did you mean "result.systemout"?', '1 later step not run');
  assert.equal(project.has('ran'), false);
});

test('an undefined variable stays as written, with a warning at its place', async () => {
  const project = new Project({ 's.yml': printing('at {{.hots}}', 'vars: {host: a}\n') });
  const { stdout } = await project.passes();
  assert.equal(project.read('out'), 'at {{.hots}}');
  assertHolds(stdout, 'undefined variable "hots"', 's.yml:6:16', 'did you mean "host"?');
  assertHolds((await project.fails(['--strict'])).stdout, 'c FAIL', '--strict makes this a failure');
});

test("other programs' templates pass through", async () => {
  const foreign = `{{.Name}} {{.a | NoAccent}} $${'{{ steps.x.y }}'} {{.}} {{range .x}}{{end}} {{- if $i }} {{len .name}}`;
  assert.equal(await printed(`${foreign} {{.name}}`, 'vars: {name: mine}\n'), `${foreign} mine`);
});

test('the built-in variables describe the run', async () => {
  const names =
    'testsuite testsuite.name testsuite.filename testsuite.filepath testsuite.shortName testsuite.totalSteps';
  const more = 'testcase testcase.totalSteps teststep.number outputdir libdir testsuite.workdir datetime timestamp';
  const template = `${names} ${more}`.replace(/\S+/g, '{{.venom.$&}}');
  const project = new Project({ 'dir/my.yml': printing(template, 'name: All\n'), 'extra/.keep': '' });
  await project.passes(['dir/my.yml', '--output-dir=o', '--lib-dir=extra'], { TZ: 'Asia/Kolkata' });
  const words = project.read('dir/out').split(' ');
  const [datetime, timestamp] = words.splice(-2);
  assert.equal(words.join(' '), `All All my.yml dir/my.yml my 1 c 1 1 o extra ${project.path('dir')}`);
  assert.match(datetime, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+05:30$/);
  assert.equal(Date.parse(datetime), Number(timestamp) * 1000);
});

test('venom.executable runs Krait', () =>
  stepsPass(`
    - script: "{{.venom.executable}} version"
      assertions: [result.systemout ShouldStartWith krait]`));

test('the spellings of older Venom work where nothing else is found', async () => {
  const { project, stdout } = await new Project({
    's.yml': `
      testcases:
      - name: first
        steps:
        - command: [echo, '{"userName": "Ada", "list": [1, 2], "x": "lower", "X": "upper"}']
          assertions:
          - result.systemoutjson.username ShouldEqual Ada
          - result.systemoutjson.list.__len__ ShouldEqual 2
          - result.systemoutjson.__type__ ShouldEqual Map
          - result.systemoutjson.X ShouldEqual upper
          - result.systemoutjson.username ShouldNotExist
        - script: echo {{.result.systemoutjson.username}}
      - steps: [{script: "echo {{.first.result.systemout}} > out"}]`,
  }).passes();
  assert.equal(project.read('out'), 'Ada\n');
  assertHolds(stdout, 'the assertion holds, but result.systemoutjson.username does not exist');
  assertLacks(stdout, 'undefined variable');
});

test('a list or a mapping from outside the suite replaces a weaker one whole', async () => {
  const { project } = await stepsPass(
    '- script: echo {{.db.host}} {{.db.port | default "none"}} {{.ids.ids1 | default "none"}} {{.kept.a}} > out',
    { 'base.yml': '{db: {host: a, port: 1}, ids: [1, 2], kept: {a: b}}', 'own.yml': 'db: {host: b}' },
    ['--var-from-file', 'base.yml,own.yml', '--var', 'ids=[3]'],
  );
  assert.equal(project.read('out'), 'b none none b\n');
});
