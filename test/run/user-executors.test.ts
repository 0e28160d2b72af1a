import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const saying = (name: string, word: string) => `executor: ${name}\nsteps: [{script: echo ${word} >> said}]\n`;

test('inputs have defaults, and outputs have json twins', () =>
  stepsPass(
    `
    - type: describe
      who: Ada
      mood: ""
      tags: [x, y]
      assertions:
      - result.text ShouldEqual '{"who":"Ada","mood":"calm in Lyon","tag":"y"}'
      - result.textjson.who ShouldEqual Ada
      - result.nested.textjson.tag ShouldEqual y
      - result.nested ShouldHaveLength 1
      - result.data.who ShouldEqual Ada
      - result.data ShouldContainSubstring Ada
      - result.datajson.who ShouldEqual Ada
      - result.tagsjson.tagsjson0 ShouldEqual x
      - result.last ShouldEqual 0`,
    {
      'lib/deep/describe.yml': `
        executor: describe
        input: {who: nobody, mood: "calm in {{.city}}", tags: []}
        steps:
        - script: echo '{"who":"{{.input.who}}","mood":"{{.input.mood}}","tag":"{{.input.tags[1]}}"}'
          vars: {wholeText: {from: result.systemout}, data: {from: result.systemoutjson}}
        output:
          text: "{{.wholeText}}"
          nested: {text: "{{.wholetext}}"}
          data: {{.data}}
          tags: "{{.input.tags}}"
          last: "{{.result.code}}"`,
    },
    ['--var=city=Lyon'],
  ));

test('a multi-line input passes through nindent, as a value or inside a block', async () => {
  const { project } = await stepsPass('- {type: write, text: "a:\\n  b"}\n', {
    'lib/write.yml': `
      executor: write
      input: {text: ""}
      steps:
      - script: cat > whole
        stdin: {{ .input.text | nindent 4 }}
      - script: cat > block
        stdin: |
          top:{{ .input.text | nindent 6 }}`,
  });
  assert.equal(project.read('whole'), 'a:\n  b');
  assert.equal(project.read('block'), 'top:\n  a:\n    b\n');
});

test('a failure inside shows the chain of callers', async () => {
  const { stdout, project } = await stepsFail('- type: outer\n- script: touch later\n', {
    'lib/outer.yml': 'executor: outer\nsteps:\n- type: inner\n',
    'lib/inner.yml': 'executor: inner\nsteps:\n- script: exit 3\n  assertions: [result.code MustEqual 0]\n',
  });
  assertHolds(
    stdout,
    '--> lib/inner.yml:4:16',
    '= in inner, called at lib/outer.yml:3:3\n   = in outer, called at s.yml:4:5',
  );
  assert.equal(project.has('later'), false);
});

test('each attempt at a user executor starts clean', async () => {
  const { stdout } = await stepsPass('- {type: flaky, retry: 1, assertions: [result.seen ShouldEqual none]}\n', {
    'lib/flaky.yml': `
      executor: flaky
      steps:
      - script: echo {{.left | default "none"}}
        vars: {seen: {from: result.systemout}, left: {from: result.code}}
      - script: test -e warm || { touch warm; exit 1; }
      output: {seen: "{{.seen}}"}`,
  });
  assertLacks(stdout, 'FAIL');
});

test("a timeout on the call stops the executor's steps", async () => {
  const { stdout, project } = await stepsFail('- {type: slow, timeout: 200ms}\n', {
    'lib/slow.yml': 'executor: slow\nsteps:\n- {script: sleep 300, retry: 9}\n- script: touch later\n',
  });
  assertHolds(stdout, 'timed out after 0.2 s', 'lib/slow.yml:3:3', 'in slow, called at s.yml:4:5');
  assert.equal(project.has('later'), false);
});

test('a cycle is refused by name, before any step runs or when a template closes it', async () => {
  const files = { 'lib/a.yml': 'executor: a\nsteps: [{type: b}]\n', 'lib/b.yml': 'executor: b\nsteps: [{type: a}]\n' };
  const written = await stepsFail('- script: touch ran\n- type: a\n', files);
  assertHolds(written.stderr, 'cycle: a → b → a', 'lib/b.yml:2:16');
  assert.equal(written.project.has('ran'), false);

  const templated = { ...files, 'lib/b.yml': 'executor: b\nsteps: [{type: "{{.next}}"}]\n' };
  assertHolds((await stepsFail('- type: a\n', templated, ['--var=next=a'])).stdout, 'cycle: a → b → a');
});

test('an input that the executor does not declare draws a warning', async () => {
  const files = { 'lib/greet.yml': 'executor: greet\ninput: {colour: red}\nsteps: [{script: "true"}]\n' };
  const { stdout } = await stepsFail('- {type: greet, color: blue}\n', files, ['--strict']);
  assertHolds(stdout, 'unknown key "color" in this greet step', 'did you mean "colour"?');
});

test('a declared input beats expect_error', () =>
  stepsPass('- {type: own, expect_error: maybe, assertions: [result.got ShouldEqual maybe]}\n', {
    'lib/own.yml': 'executor: own\ninput: {expect_error: no}\nsteps: []\noutput: {got: "{{.input.expect_error}}"}\n',
  }));

test('executors come from --lib-dir, ./lib and lib beside each suite', async () => {
  const project = new Project({
    'one/flag.yml': saying('first', 'flag1'),
    'two/flag.yaml': saying('second', 'flag2'),
    'lib/shared.yml': saying('shared', 'cwd'),
    'a/lib/near.yml': saying('near', 'a'),
    'b/lib/near.yml': saying('near', 'b'),
    'a/s.yml': suiteOf('- type: first\n- type: second\n- type: shared\n- type: near\n'),
    'b/s.yml': suiteOf('- type: near\n'),
  });
  await project.passes(['**/*.yml', '--lib-dir', 'one:two:./lib', '--strict']);
  assert.equal(project.read('a/said') + project.read('b/said'), 'flag1\nflag2\ncwd\na\nb\n');
});

test('two executors of one name are refused', async () => {
  const { stderr } = await stepsFail('- type: x\n', { 'lib/a.yml': saying('x', 'a'), 'lib/b.yml': saying('x', 'b') });
  assertHolds(stderr, '"x" is already defined in lib/a.yml', 'lib/b.yml:1:11');
});

test('a broken executor stops only the runs that use it', async () => {
  const project = new Project({
    'lib/broken.yml': 'executor: broken\nsteps: [unclosed\n',
    'uses.yml': suiteOf('- type: broken\n'),
    'other.yml': suiteOf('- script: "true"\n'),
  });
  assertHolds((await project.passes(['other.yml'])).stdout, 'warning: invalid YAML');
  assertHolds((await project.fails(['uses.yml'])).stderr, 'error: invalid YAML', 'lib/broken.yml:');
});

test('a user assertion gets a, b and argv, and has a Must twin', async () => {
  const files = {
    'lib/within.yml': `
      executor: ShouldBeWithin
      input: {high: "{{.argv.argv1}}"}
      steps:
      - assertions:
        - a ShouldBeBetweenOrEqual {{.b}} {{.input.high}}
        - argv.__Len__ ShouldEqual 2`,
  };
  await stepsPass(
    '- {script: exit 3, assertions: [result.code ShouldBeWithin 1 5, not: [result.code ShouldBeWithin 4 5]]}\n',
    files,
  );
  const { stdout, project } = await stepsFail(
    '- {script: exit 9, assertions: [result.code MustBeWithin 1 5]}\n- script: touch later\n',
    files,
  );
  assertHolds(stdout, 'a ShouldBeBetweenOrEqual 1 5', 'actual    9', 'in ShouldBeWithin, called at s.yml:4:35');
  assert.equal(project.has('later'), false);
});

test('a path goes on into an input that is JSON text, which itself stays as it is', async () => {
  const executor = `
    executor: greet
    input: {user: {}}
    steps:
    - assertions:
      - "input.user ShouldHaveLength 25"
      - input.user.tags.tags0 ShouldEqual {{.input.user.id}}
      - input.user.name ShouldNotExist
  `;
  const steps = `
    - script: |
        echo '{"id": 7,  "tags": ["7"]}'
      vars: {body: {from: result.systemout}}
    - type: greet
      user: {{.body}}`;
  await stepsPass(steps, { 'lib/greet.yml': executor });
});

test('the setting foreign_templates reaches the steps of a user executor', async () => {
  const files = { 'lib/page.yml': 'executor: page\nsteps: [{script: "echo {{.town}}"}]\n' };
  await stepsFail('- type: page\n', files, ['--strict']);
  await stepsPass('- type: page\n', files, ['--foreign-templates']);
});
