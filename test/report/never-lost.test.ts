import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { builtinFormats } from '../../src/report/formats/index.ts';
import { assertHolds, Project, stepsFail, suiteOf, waitUntil } from '../support/krait.ts';

const PASSING = suiteOf('- script: touch ran\n');

test('what a format holds does not depend on the others', async () => {
  const project = new Project({
    'lib/both.yml': 'executor: both\nsteps: [{script: echo inner}, {script: exit 1}]\n',
    's.yml': `
      vars: {unused: "{{randAlpha 5}}"}
      before: [{script: echo up}]
      testcases:
      - {name: passes, steps: [{script: echo password=quiet, vars: {said: {from: result.systemout}}}]}
      - {name: fails, steps: [{script: echo fine}, {type: both}]}
    `,
  });
  const request = (format: string, folder: string) => `--report=${format}:${folder}/${format}`;
  const withoutTimes = (text: string) =>
    text.replace(
      /\d{4}-\d\d-\d\dT[\d:.]+|(?<=(?:start|duration|time\w*)\\*"?[:=] ?"?)[\d.e-]+|[\d.]+ m?s\b|\b\d+\.\d+\b/g,
      '',
    );
  const formats = [...builtinFormats.keys()];
  await project.fails(['s.yml', '--seed=1', ...formats.map((format) => request(format, 'all'))]);
  for (const format of formats) {
    await project.fails(['s.yml', '--seed=1', request(format, 'alone')]);
    assert.equal(withoutTimes(project.read(`alone/${format}`)), withoutTimes(project.read(`all/${format}`)), format);
  }
});

test('JSON has the variables that each step saw, though it is written later', async () => {
  const capture = (text: string) => `{script: echo ${text}, vars: {n: {from: result.systemout}}}`;
  const { project } = await new Project({
    's.yml': `vars: {built: "is {{.c.n}}"}\ntestcases: [{name: c, steps: [${['one', 'two', 'three'].map(capture)}]}]`,
  }).passes(['--report=json:r.json']);
  const [{ results, vars }] = JSON.parse(project.read('r.json')).test_suites[0].testcases;
  assert.deepEqual(
    [...results.map(({ inputVars }) => inputVars), vars].map(({ n, built }) => [n, built]),
    [
      [undefined, 'is {{.c.n}}'],
      ['one', 'is one'],
      ['two', 'is two'],
      ['three', 'is three'],
    ],
  );
});

test('a JSON report may be larger than the heap', async () => {
  const later = '- {name: later, steps: [{assertions: [venom.testcase ShouldNotBeEmpty]}]}\n'.repeat(40);
  const { project } = await new Project({
    'large.txt': 'é'.repeat(1_000_000),
    's.yml': suiteOf('- {type: readfile, path: large.txt, vars: {text: {from: result.content}}}\n') + later,
  }).passes(['s.yml', '--report=json:r.json'], { NODE_OPTIONS: '--max-old-space-size=60' });
  const { testcases } = JSON.parse(project.read('r.json')).test_suites[0];
  assert.equal(testcases[40].results[0].inputVars['c.text'], project.read('large.txt'));
});

test('a path that cannot be written is found before the run', async () => {
  const { stderr, project } = await stepsFail('- script: touch ran\n', { 'out/file': '' }, ['--report=junit:out']);
  assertHolds(stderr, 'cannot write out: it is a folder');
  assert.equal(project.has('ran'), false);
});

test('a report that fails costs no other', async () => {
  const project = new Project({ 'a.yml': suiteOf('- script: mkdir out/test_results_a.xml r.tap\n'), 'b.yml': PASSING });
  const { stderr } = await project.fails(['--output-dir=out', '--report=tap:r.tap,junit:all.xml']);
  assertHolds(stderr, 'cannot write out/test_results_a.xml', 'cannot write r.tap');
  assertHolds(project.read('all.xml'), '<testsuites tests="2" failures="0"');
  assertHolds(project.read('out/test_results_b.xml'), '<testcase');
});

test('a run that cannot start removes older reports at its own paths', async () => {
  const project = new Project({ 'suites/s.yml': PASSING, 'out/test_results_other.xml': 'of another run' });
  const args = ['suites', '--output-dir=out', '--report=junit:out/all.xml'];
  await project.passes(args);
  writeFileSync(project.path('suites/s.yml'), '- {');
  await project.fails([...args, '--list']);
  assert.equal(project.list('out').length, 3);
  await project.fails(args);
  assert.deepEqual(project.list('out'), ['test_results_other.xml']);
});

test('a signal that arrives twice counts once', async () => {
  const project = new Project({
    's.yml': `after: [{script: touch tearing; sleep 0.5; touch torn}]\n${suiteOf('- script: touch on; sleep 20\n')}`,
  });
  const { child, ended } = project.start(['run']);
  await waitUntil(() => project.has('on'));
  child.kill('SIGINT');
  setTimeout(() => child.kill('SIGINT'), 30);
  assert.equal((await ended).status, 130);
  assert.equal(project.has('torn'), true);
});
