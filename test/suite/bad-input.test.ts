import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, dedent, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const REFUSED_STEPS: [steps: string, position: string, ...messages: string[]][] = [
  ['- script: echo a: b\n', '4:13', 'invalid YAML', 'needs quotes'],
  ['- script: "open\n- script: "b"\n', '4:', 'invalid YAML: missing closing "quote'],
  ['- script: a\n\tinfo: b\n', '5:', 'invalid YAML'],
  ['- script: *nowhere\n', '4:13', 'no anchor named &nowhere'],
  ['- type: htpp\n', '4:11', 'unknown step type "htpp"', 'did you mean "http"?'],
  ['- echo hello\n', '4:5', 'a step must be a mapping'],
  ['- command: ls -l\n', '4:14', 'command must be a list, not the text "ls -l"'],
  ['- {script: a, retry: often}\n', '4:24', 'retry must be a whole number'],
  ['- {script: a, timeout: 5 sec}\n', '4:26', 'timeout must be seconds'],
  ['- {script: a, range: true}\n', '4:24', 'range must be a list'],
  ['- {type: http, body: {a: 1}}\n', '4:24', 'body must be text, not a mapping'],
  ['- {type: http, skip_body: maybe}\n', '4:29', 'skip_body must be true or false'],
  ['- {type: http, headers: [a]}\n', '4:27', 'headers must be a mapping, not a list'],
  ['- type: readfile\n', '4:5', 'this readfile step needs "path"'],
  ['- assertions: a ShouldBeNil\n', '4:17', 'assertions must be a list'],
  ['- assertions: [a ShouldEqaul 1]\n', '4:20', 'unknown operator "ShouldEqaul"', 'did you mean "ShouldEqual"?'],
  ['- assertions: [not: ["a MustEqul {{.b}}"]]\n', '4:27', 'did you mean "MustEqual"?'],
  ['- assertions: [result.code]\n', '4:18', 'needs a path and an operator'],
  ['- assertions: [a ShouldEqual b: c]\n', '4:18', 'needs quotes around it'],
  ['- assertions: ["$.a[ ShouldBeNil"]\n', '4:18', 'invalid JSONPath'],
  ['- {script: a, vars: {x: result.code}}\n', '4:27', 'the capture "x" must be a mapping'],
  ['- {script: a, vars: {x: {from: a, regex: (}}}\n', '4:44', 'invalid regular expression'],
];

for (const [steps, position, ...messages] of REFUSED_STEPS) {
  test(`refuses ${JSON.stringify(steps)}`, async () => {
    const { stdout, stderr } = await stepsFail(steps);
    assertHolds(stderr, `s.yml:${position}`, ...messages);
    assert.equal(stderr.match(/error:/g).length, 1, stderr);
    assert.equal(stdout, '');
  });
}

test('a misspelt key that leaves a step nothing to do fails its case', async () => {
  assertHolds(
    (await stepsFail('- scrpit: exit 1\n')).stdout,
    's.yml:4:5',
    'unknown key "scrpit"',
    'did you mean "script"?',
  );
  assertHolds((await stepsFail('- url: http://localhost\n')).stdout, 's.yml:4:5', 'does the step need a "type"?');
});

test('the mistakes of all files are shown before any step runs', async () => {
  const { stderr, project } = await new Project({
    'a.yml': suiteOf('- script: touch ran\n'),
    'b.yml': suiteOf('- type: nope\n- {script: a, retry: x}\n'),
    'c.yml': 'testcases: [\n',
    'd.yml': 'testcase: []\n',
  }).fails(['.', 'gone.yml', '--var-from-file', 'vars.yml', '--var', 'novalue']);
  assertHolds(stderr, 'b.yml:4', 'b.yml:5', 'c.yml:1', 'did you mean "testcases"?');
  assertHolds(stderr, 'cannot read gone.yml: no such file', 'cannot read vars.yml', 'name=value, not as "novalue"');
  assert.equal(project.has('ran'), false);
});

test('a template that gives the wrong type fails its step at the template', async () => {
  const { stdout } = await stepsFail('- {script: "true", retry: "{{.n}}"}\n', {}, ['--var=n=many']);
  assertHolds(stdout, 'retry must be a whole number, not the text "many"', 's.yml:4:29');
});

test('a helper that cannot work fails its step at the action', async () => {
  const { stdout } = await stepsFail('- script: echo {{div 1 0}}\n');
  assertHolds(stdout, 'div: division by zero', 's.yml:4:18');
});

test('unknown keys draw warnings on standard output, which --strict makes failures', async () => {
  const project = new Project({
    's.yml': `
      varz: {a: 1}
      testcases:
      - name: c
        assertions: [result.code ShouldEqual 1]
        steps:
        - script: "true"
          asertions: [result.code ShouldEqual 1]
          info: a
          info: b`,
  });
  const { stdout, stderr } = await project.passes();
  assertHolds(
    stdout,
    's.yml:1:1',
    'did you mean "vars"?',
    's.yml:4:3',
    'only on a step',
    's.yml:7:5',
    'did you mean "assertions"?',
  );
  assertHolds(stdout, '"info" is given twice; the last one wins');
  assert.equal(stderr, '');
  await project.fails(['--strict', '--output-dir=out']);
  assertHolds(project.read('out/test_results_s.xml'), '<failure', 'varz', 'asertions');
});

test('what real suites get away with loads without a word', async () => {
  const { project, stdout } = await new Project({
    's.yml': `
      version: "2"
      x-note: free for tools
      base: &base {Script: echo merged >> out}
      Vars: {on: push, tool: echo}
      TestCases:
      - name: twice
        steps:
      - name: twice
        Steps:
        # {{ broken template in a comment
        - <<: *base
          type:
        -
        - script: {{.tool}} "{{.on | replace "p" "P"}}" >> out
        - script: cat >> out
          env: {"{{.on}}": x}
          stdin: '{
          "a": 1
        }'`,
  }).passes(['--strict']);
  assert.equal(project.read('out'), 'merged\nPush\n{ "a": 1 }');
  assertLacks(stdout, 'warning');
});

const ACCENTED = {
  's.yml': dedent(`
    testcases:
    - name: Crée l'été
      steps:
      - script: |
          printf %s '{{.fromFile}} {{.fromRc}} “é€”' > out
      - script: exit 1`),
  'v.txt': 'fromFile: é\n',
  '.venomrc': 'variables: [fromRc=€]\nvariables_files: [v.txt]\n',
};
const WINDOWS_1252 = { '€': '\x80', '“': '\x93', '”': '\x94' };
const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) =>
    Buffer.from(
      text.replace(/[€“”]/g, (sign) => WINDOWS_1252[sign]),
      'latin1',
    ),
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`suites, variable files and .venomrc read the same with ${name}`, async () => {
    const files = Object.entries(ACCENTED).map(([path, text]) => [path, encode(text)]);
    const { project, stdout } = await new Project(Object.fromEntries(files)).fails();
    assert.equal(project.read('out'), 'é € “é€”');
    assertHolds(stdout, 'été FAIL', 's.yml:6:5');
    assert.equal(stdout.match(/read as Windows-1252/g)?.length, name === 'Windows-1252' ? 3 : undefined);
  });
}

test('one stray byte leaves the rest of a UTF-8 file as it is', async () => {
  const suite = Buffer.concat([
    Buffer.from(suiteOf('- script: printf été > out\n')),
    Buffer.from('# caf\xe8', 'latin1'),
  ]);
  const { project, stdout } = await new Project({ 's.YML': suite }).passes(['s.YML']);
  assert.equal(project.read('out'), 'été');
  assertHolds(stdout, 'read as Windows-1252', 's.YML:5:6');
});

test('a no-break space in place of a space is named', async () => {
  const { stderr } = await new Project({ 's.yml': `name:\u00a0Shop\n${suiteOf('- script: "true"\n')}` }).fails();
  assertHolds(stderr, 'this is a no-break space', 's.yml:1:6');
});

test('keys such as __proto__ are ordinary data', () =>
  stepsPass(`
    - command: [echo, '{"__proto__": {"a": 1.0}}']
      assertions:
      - result.systemoutjson.__proto__.a ShouldEqual 1.0
      - result.systemoutjson.constructor ShouldNotExist
      - result.systemoutjson.a ShouldNotExist
      vars: {__proto__: {from: result.systemoutjson}}
    - assertions: [__proto__ ShouldContainKey __proto__]`));
