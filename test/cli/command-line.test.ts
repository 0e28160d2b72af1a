import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import manifest from '../../package.json' with { type: 'json' };
import { assertHolds, assertLacks, Project, suiteOf } from '../support/krait.ts';

const PASSING = suiteOf('- script: "true"\n');
const pathsRun = ({ stdout }) => [...stdout.matchAll(/^ • .*\((.*)\)$/gm)].map(([, path]) => path);

test('version prints the version', async () => {
  const { status, stdout } = await new Project().krait(['version']);
  assert.deepEqual([status, stdout], [0, `krait ${manifest.version}\n`]);
});

test('help exits 0, and a wrong flag or command 2', async () => {
  const project = new Project({ 's.yml': PASSING });
  assert.equal((await project.krait(['run', '--help'])).status, 0);
  assert.equal((await project.krait(['rnu'])).status, 2);
  assertHolds((await project.fails(['--strikt'])).stderr, '--strict');
  assertHolds((await project.fails(['--format=csv'])).stderr, 'xml, json');
  assertHolds((await project.fails([], { VENOM_STOP_ON_FAILURE: 'maybe' })).stderr, 'must be true or false');
});

test('files, folders and globs run in the order given, each once', async () => {
  const names = [
    'z.yml',
    'a.yaml',
    'dir/2.yml',
    'dir/1.yml',
    'dir/sub/3.yml',
    'dir/node_modules/x/4.yml',
    'odd [1]/5.yml',
  ];
  const project = new Project(Object.fromEntries(names.map((name) => [name, PASSING])));
  assert.deepEqual(pathsRun(await project.passes()), ['a.yaml', 'z.yml']);
  assert.deepEqual(pathsRun(await project.passes(['z.yml', 'dir', 'a.yaml', './z.yml'])), [
    'z.yml',
    'dir/1.yml',
    'dir/2.yml',
    'a.yaml',
  ]);
  assert.deepEqual(pathsRun(await project.passes(['dir/**/*.yml', 'odd [1]'])), [
    'dir/1.yml',
    'dir/2.yml',
    'dir/sub/3.yml',
    'odd [1]/5.yml',
  ]);
});

test('a run with nothing to run fails', async () => {
  const project = new Project({ 'data.yml': 'a: 1\n', 'empty/.keep': '', 'none.yml': 'testcases: []\n' });
  assertHolds((await project.fails(['missing/*.yml'])).stderr, 'no .yml or .yaml file matches missing/*.yml');
  assertHolds((await project.fails(['empty'])).stderr, 'no .yml or .yaml file matches');
  assertHolds((await project.fails(['data.yml', 'none.yml'])).stderr, 'there is no case to run');
});

test('a glob passes over user executors and contexts in silence, and other files with a warning', async () => {
  const { stdout } = await new Project({
    't/s.yml': PASSING,
    't/lib/x.yml': 'executor: x\nsteps: []\n',
    't/_context.yml': 'vars: {}\n',
    't/data.yml': '- 1\n',
  }).passes(['t/**/*.yml']);
  assert.deepEqual(stdout.match(/warning: .*/g), ['warning: t/data.yml has no "testcases", so it is not run']);
});

test("a symlinked suite works from the link's folder", async () => {
  const project = new Project({ 'real/s.yml': suiteOf('- script: touch here\n'), 'linked/.keep': '' });
  symlinkSync('../real/s.yml', project.path('linked/s.yml'));
  await project.passes(['linked']);
  assert.ok(project.has('linked/here'));
});

test('flags beat .venomrc, which beats the environment', async () => {
  const env = { VENOM_FORMAT: 'tap', VENOM_OUTPUT_DIR: 'out' };
  const reportOf = async (files, args = []) =>
    (await new Project({ 's.yml': PASSING, ...files }).passes(args, env)).project.list('out');
  assert.deepEqual(await reportOf({}), ['test_results_s.tap']);
  assert.deepEqual(await reportOf({ 'home/.venomrc': 'format: yaml\n' }), ['test_results_s.yaml']);
  assert.deepEqual(await reportOf({ 'home/.venomrc': 'format: yaml\n', '.venomrc': 'format: json\n' }), [
    'test_results_s.json',
  ]);
  assert.deepEqual(await reportOf({ '.venomrc': 'format: json\n' }, ['--format', 'xml']), ['test_results_s.xml']);
});

test('a switch can be set from each source, and turned off by a flag', async () => {
  const suite = suiteOf('- {script: "true", colour: red}\n');
  await new Project({ 's.yml': suite }).fails([], { VENOM_STRICT: '1' });
  const project = new Project({ 's.yml': suite, '.venomrc': 'strict: true\n' });
  await project.fails();
  await project.passes(['--strict=false']);
});

test('VENOM_VAR, VENOM_VAR_FROM_FILE and VENOM_LIB_DIR are read', () =>
  new Project({
    's.yml': suiteOf('- type: x\n- assertions: [a ShouldEqual 1, b ShouldEqual 2, c ShouldEqual 3, d ShouldEqual 4]\n'),
    'v/c.yml': 'c: 3\n',
    'v/d.yml': 'd: 4\n',
    'own/x.yml': 'executor: x\n',
  }).passes([], { VENOM_VAR: 'a=1 b=2', VENOM_VAR_FROM_FILE: 'v/c.yml v/d.yml', VENOM_LIB_DIR: 'own' }));

test('mistakes in .venomrc have positions', async () => {
  const { stderr } = await new Project({
    's.yml': PASSING,
    '.venomrc': 'format: csv\noutputdir: x\nvariables_files: [gone.yml]\n',
  }).fails();
  assertHolds(
    stderr,
    '.venomrc:1:9',
    'format must be one of',
    'did you mean "output_dir"?',
    '.venomrc:3:19',
    'cannot read gone.yml',
  );
});

test('colour follows IS_TTY and NO_COLOR', async () => {
  const project = new Project({ 's.yml': PASSING });
  assertLacks((await project.passes()).stdout, '\x1b[');
  assertHolds((await project.passes([], { IS_TTY: 'true' })).stdout, '\x1b[32mPASS');
  assertLacks((await project.passes([], { IS_TTY: 'true', NO_COLOR: '1' })).stdout, '\x1b[');
});

test('each -v adds its files, and a plain run writes none', async () => {
  const filesAfter = async (...args) => (await new Project({ 's.yml': PASSING }).passes(args)).project.list();
  const dump = 's.c.testcase.1.step.1.0.dump.json';
  assert.deepEqual(await filesAfter(), ['s.yml']);
  assert.deepEqual(await filesAfter('-v'), ['s.yml', 'venom.log']);
  assert.deepEqual(await filesAfter('--verbose=2'), [dump, 's.yml', 'venom.log']);
  const { project } = await new Project({ 's.yml': PASSING }).passes(['-vvv']);
  assert.ok(JSON.parse(project.read('krait.cpuprofile')).nodes.length > 0);
});

test('a closed standard output changes neither the verdict nor the report', async () => {
  const project = new Project({ 's.yml': suiteOf('- script: sleep 0.2; exit 1\n') });
  const { child, ended } = project.start(['run', '--output-dir=out']);
  child.stdout.destroy();
  const { status, stderr } = await ended;
  assert.deepEqual([status, stderr], [2, '']);
  assertHolds(project.read('out/test_results_s.xml'), '<failure');
});

test('a run that names no suite, a file for a format, or a format without a folder says what to write', async () => {
  const { output } = await new Project({}).krait(['run', '--report=out.xml,json=m.json', '--format=json']);
  assertHolds(
    output,
    'name a suite, or a folder',
    'write FORMAT:out.xml',
    'write json:m.json',
    '--format writes nothing without',
  );
});
