import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { SaxesParser } from 'saxes';
import { Parser } from 'tap-parser';
import { parse } from 'yaml';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../support/krait.ts';

const MIXED = `
  name: "a <&> # SKIP \\e"
  vars: {list: [x]}
  testcases:
  - name: passes
    id: T-1
    steps:
    - command: [echo, '{"n": 9007199254740993}']
      info: hello
      vars: {code: {from: result.code}}
  - name: fails twice
    steps:
    - script: printf '\\033[31m]]>\\001]]> <x>'; exit 1
    - script: exit 2
  - name: cannot run
    steps: [{type: http, url: nowhere}]
  - name: skipped
    skip: [list ShouldBeEmpty]
    steps: [{script: "true"}]`;

async function reportIn(format: string) {
  const { project } = await new Project({ 's.yml': MIXED }).fails(['--format', format, '--output-dir', 'out/new']);
  assert.deepEqual(project.list('out/new'), [`test_results_s.${format}`]);
  return project.read(`out/new/test_results_s.${format}`);
}

/** The elements of a document, which must be well-formed. */
function elementsOf(xml: string) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes, text: '' }));
  parser.on('cdata', (text) => {
    elements.at(-1).text += text;
  });
  parser.write(xml).close();
  return elements;
}

test('JUnit tells failures from errors, and has the file and line of each case', async () => {
  const elements = elementsOf(await reportIn('xml'));
  const [, suite, passes, , failure, output] = elements;
  assert.equal(
    elements.map(({ tag }) => tag).join(' '),
    'testsuites testsuite testcase testcase failure system-out testcase error testcase skipped',
  );
  assert.deepEqual(
    [suite.name, suite.tests, suite.failures, suite.errors, suite.skipped],
    ['a <&> # SKIP \\x1b', '4', '1', '1', '1'],
  );
  assert.deepEqual([passes.name, passes.file, passes.line, passes.id], ['passes', 's.yml', '4', 'T-1']);
  assert.equal(failure.message, 'result.code ShouldEqual 0');
  assertHolds(failure.text, 's.yml:12:5', 's.yml:13:5');
  assert.equal(output.text, ' [31m]]> ]]> <x>');
});

test('TAP has one point for each case', async () => {
  const events = Parser.parse(await reportIn('tap'), { strict: true });
  const points = events.filter(([kind]) => kind === 'assert').map(([, point]) => [point.ok, Boolean(point.skip)]);
  assert.deepEqual(points, [
    [true, false],
    [false, false],
    [false, false],
    [true, true],
  ]);
  const [, total] = events.find(([kind]) => kind === 'complete');
  assert.deepEqual([total.count, total.fail, total.failures.filter(({ tapError }) => tapError)], [4, 2, []]);
});

test("JSON has Venom's fields and a version", async () => {
  const text = await reportIn('json');
  const report = JSON.parse(text);
  const [suite] = report.test_suites;
  const [passes, fails, , skipped] = suite.testcases;
  const [step] = passes.results;
  const fieldsOf = (object) => Object.keys(object).sort().join(' ');
  assert.equal(
    fieldsOf(report),
    'duration end nbTestsuitesFail nbTestsuitesPass nbTestsuitesSkip start status test_suites version',
  );
  assert.equal(
    fieldsOf(suite),
    'computed_vars description duration end filename filepath name nbTestcasesFail nbTestcasesPass nbTestcasesSkip position secrets shortname start status testcases vars workdir',
  );
  assert.equal(
    fieldsOf(passes),
    'duration end id line name number results skip skipped start status steps tags title vars',
  );
  assert.equal(
    fieldsOf(step),
    'assertionsApplied computedInfos computedVars duration end errors inputVars interpolated name notes number rangedEnable rangedIndex raw retries skipped source start status systemerr systemout title',
  );

  assert.deepEqual([report.version, report.status, report.nbTestsuitesFail], [1, 'FAIL', 1]);
  assert.deepEqual([suite.nbTestcasesPass, suite.nbTestcasesFail, suite.nbTestcasesSkip], [1, 2, 1]);
  assert.deepEqual([suite.vars['list.list0'], suite.computed_vars], ['x', { 'passes.code': '0' }]);
  assert.deepEqual([step.errors, step.computedInfos, step.computedVars['result.code']], [null, ['hello'], '0']);
  assert.deepEqual(step.assertionsApplied, {
    ok: true,
    assertions: [{ assertion: 'result.code ShouldEqual 0', isOK: true }],
  });
  assert.equal(parse(Buffer.from(step.raw, 'base64').toString()).info, 'hello');
  assertHolds(text, '"result.systemoutjson.n": 9007199254740993');
  assertHolds(fails.results[1].errors[0].value, 's.yml:13:5');
  assert.deepEqual(
    [skipped.status, skipped.results, skipped.skipped],
    ['SKIP', null, [{ value: 'list ShouldBeEmpty does not hold' }]],
  );
});

test("YAML has Venom's keys, a version and the verdicts", async () => {
  const report = parse(await reportIn('yaml'));
  assert.deepEqual([report.version, report.status], [1, 'FAIL']);
  const cases = report.testsuites[0].testcases.map(({ testcaseinput, status }) => `${testcaseinput.name} ${status}`);
  assert.deepEqual(cases, ['passes PASS', 'fails-twice FAIL', 'cannot-run FAIL', 'skipped SKIP']);
});

test('suites with one file name get a report each', async () => {
  const suite = suiteOf('- script: "true"\n');
  const { project } = await new Project({ 'a/s.yml': suite, 'b/s.yml': suite, 'c/b/S.yaml': suite }).passes([
    '**/*.y*ml',
    '--output-dir=out',
  ]);
  assert.deepEqual(project.list('out'), ['test_results_b_S_2.xml', 'test_results_b_s.xml', 'test_results_s.xml']);
});

test('a dump has the variables, the input and the result, also inside a user executor', async () => {
  const files = { 'lib/say.yml': 'executor: say\ninput: {what: ""}\nsteps: [{script: "echo {{.input.what}}"}]\n' };
  const { project } = await stepsPass('- {type: say, range: [a], what: "{{.value}}{{.x}}"}\n', files, [
    '-vv',
    '--var=x=1',
    '--output-dir=out',
  ]);
  const outer = JSON.parse(project.read('out/s.c.testcase.1.step.1.0.dump.json'));
  const inner = JSON.parse(project.read('out/s.c.testcase.1.step.1.0.step.1.0.dump.json'));
  assert.deepEqual([outer.variables.x, outer.variables.value, outer.step.what], [1, 'a', 'a1']);
  assert.deepEqual([inner.variables['input.what'], inner.step.script, inner.result.systemout], ['a1', 'echo a1', 'a1']);
  assertHolds(project.read('out/venom.log'), '[c] [1 say (range=0)] [1 exec] PASS', 'input {"script":"echo a1"}');
});

test('a report that cannot be written fails the run and leaves nothing behind', async () => {
  const early = await stepsFail('- script: touch ran\n', { out: 'a file' }, ['--output-dir=out']);
  assertHolds(early.stderr, 'cannot create the folder out');
  assert.equal(early.project.has('ran'), false);

  const late = await stepsFail('- script: mkdir out/test_results_s.xml\n', {}, ['--output-dir=out']);
  assertHolds(late.stderr, 'cannot write out/test_results_s.xml');
  assert.deepEqual(late.project.list('out'), ['test_results_s.xml']);
  assert.doesNotMatch(late.stdout, /final status/);
});

test('a report replaces the old one whole, by a rename', async () => {
  const project = new Project({ 's.yml': suiteOf('- script: "true"\n'), 'out/test_results_s.xml': 'old' });
  execFileSync('ln', ['out/test_results_s.xml', 'same-file'], { cwd: project.folder });
  await project.passes(['--output-dir=out']);
  assert.equal(project.read('same-file'), 'old');
  assertHolds(project.read('out/test_results_s.xml'), '<testcase');
});

test('a report goes through a link, into a pipe, or to the standard output, and replaces none of them', async () => {
  const { project, stdout } = await stepsPass(
    `
    - script: touch real.xml; ln -s real.xml link.xml; mkfifo pipe
    - script: exec 3<> pipe; (timeout 10 head -n 3 <&3 > part; mv part piped) > /dev/null 2>&1 &
    `,
    {},
    ['--report=junit:link.xml', '--report=tap:pipe', '--report=tap:/dev/fd/1'],
  );
  assertHolds(project.read('real.xml'), '</testsuites>');
  assert.match(stdout, /c PASS\n.*TAP version 13\n.*final status/s);
  await waitUntil(() => project.has('piped'));
  assertHolds(project.read('piped'), 'ok 1');
});

test('a report for a pipe that has no reader fails the run', async () => {
  const { stderr } = await stepsFail('- script: mkfifo pipe\n', {}, ['--report=tap:pipe']);
  assertHolds(stderr, 'cannot write pipe: nothing reads from this pipe');
});

test('the log goes on after a step has removed its folder', async () => {
  const { project } = await stepsPass('- script: rm -r out\n', {}, ['-v', '--output-dir=out']);
  assertHolds(project.read('out/venom.log'), 'final status: PASS');
});

test('each step of deeply nested user executors gets its dump', async () => {
  const executor = (n: number) => [
    `lib/e${n}.yml`,
    `executor: e${n}\nsteps: [${n < 30 ? `{type: e${n + 1}}` : '{info: x}'}]\n`,
  ];
  const files = Object.fromEntries(Array.from({ length: 31 }, (_, n) => executor(n)));
  const { project } = await stepsPass('- type: e0\n', files, ['-vv', '--output-dir=out']);
  assert.equal(project.list('out').filter((name) => name.endsWith('.dump.json')).length, 32);
});

test('only a JSON report pays for every path of a large result', async () => {
  const items = Array.from({ length: 40_000 }, (_, id) => ({ id, tags: ['a', 'b'], size: { x: id } }));
  const args = ['--report=html,har,yaml,junit', '--output-dir=out'];
  const files = { 'large.json': JSON.stringify({ items }) };
  const { project } = await stepsPass('- {type: readfile, path: large.json}\n', files, args, {
    NODE_OPTIONS: '--max-old-space-size=70',
  });
  assertHolds(project.read('out/test_results.html'), 'result.content');
});
