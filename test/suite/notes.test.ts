import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const GREEN = suiteOf('- script: "true"\n');

test('suites in the subfolders of a folder draw a note, and other files there do not', async () => {
  const project = new Project({
    'suites/a.yml': GREEN,
    'suites/data/users.yml': 'users: {testcases: 1}',
    'suites/node_modules/p/s.yml': GREEN,
    'suites/billing/eu/b.yml': GREEN,
  });
  assertHolds(
    (await project.passes(['suites', '--strict'])).stdout,
    'such as suites/billing/eu/b.yml',
    'suites/**/*.yml',
  );
  assertLacks((await project.passes(['suites', 'suites/billing/eu'])).stdout, 'subfolders');
});

test('what .venomrc or the environment overrules draws a note without the values', async () => {
  const project = new Project({
    's.yml': GREEN,
    '.venomrc': 'variables: [api=local, same=1]\njobs: 1',
    'staging.yml': 'api: remote\nsame: 1\nzone: eu',
  });
  const args = ['s.yml', '--strict', '--var-from-file=staging.yml'];
  const env = { VENOM_JOBS: '2', VENOM_VAR_zone: 'us', VENOM_VAR_api: 'other' };
  const { stdout } = await project.passes(args, env);
  assertHolds(
    stdout,
    '.venomrc overrules "api" of staging.yml',
    '.venomrc overrules "api" of the environment',
    'the environment overrules "zone" of staging.yml',
    '"jobs" in .venomrc overrules VENOM_JOBS',
  );
  assertLacks(stdout, 'remote', 'same');
  assertLacks((await project.passes([...args, '--var=api=x', '--var=zone=x', '--jobs=1'], env)).stdout, 'overrules');
});

test('only draws a note, and is refused under each CI system', async () => {
  const project = new Project({ 's.yml': `${GREEN}- {only: true, steps: [script: "true"]}\n` });
  assertHolds((await project.passes(['--strict'])).stdout, '"only" leaves out 1 other case');
  for (const name of ['JENKINS_URL', 'TEAMCITY_VERSION', 'TF_BUILD']) {
    assertHolds((await project.fails([], { [name]: 'True' })).stderr, `refused when ${name} is set`);
  }
});

test('updating snapshots draws a note in CI alone', async () => {
  const project = new Project({ 's.yml': GREEN });
  const args = ['--strict', '--update-snapshots'];
  assertHolds((await project.passes(args, { CI: '1' })).stdout, 'snapshots are being updated in CI');
  assertLacks((await project.passes(args)).stdout, 'snapshots');
});

test('blank rows draw a note, and quoted empty cells are a row unless all cells are quoted', async () => {
  const tables: [csv: string, rows: number, note?: string][] = [
    ['a,b\n1,2\n"",""\n\n3,4\n\n', 3],
    ['a,b\n1,2\n,\n3,4\n,\n', 2, '2 blank rows left out'],
    ['"a","b"\n"1","x ""y"""\n"",""\n', 1, '1 blank row left out'],
    ['a\n1\n\n""\n\n', 2, '1 blank row left out'],
  ];
  for (const [csv, rows, note] of tables) {
    const { stdout, project } = await stepsPass('- {script: printf x >> seen, range_file: r.csv}\n', { 'r.csv': csv });
    assert.equal(project.read('seen').length, rows, csv);
    if (note) assertHolds(stdout, note);
    else assertLacks(stdout, 'blank');
  }
});

test("another tool's function for making up a value draws a note, unless templates are foreign", async () => {
  const steps = `- script: echo '{{now | date "2006"}} {{uuidv4}} {{$guid}} {{end}}' > sent\n`;
  const { stdout, project } = await stepsPass(steps);
  assertHolds(stdout, 'no helper "now"', 'no helper "uuidv4"', 'no helper "$guid"', 'fake "string.uuid"');
  assertLacks(stdout, 'no helper "end"');
  assert.equal(project.read('sent'), '{{now | date "2006"}} {{uuidv4}} {{$guid}} {{end}}\n');
  assertLacks((await stepsPass(steps, {}, ['--foreign-templates'])).stdout, 'no helper');
});

test('run names foreign_templates once, and it is a setting too', async () => {
  const steps = "- script: echo '{{.town}} {{.street}}'\n";
  const { stdout, project } = await stepsFail(steps, {}, ['--strict']);
  assert.equal(stdout.split('foreign_templates').length, 2);
  assert.equal((await project.krait(['check', '--strict', '--foreign-templates'])).status, 0);
  await stepsPass(steps, {}, [], { VENOM_FOREIGN_TEMPLATES: 'true' });
  await stepsPass(steps, { '.venomrc': 'foreign_templates: true', '_context.yml': 'vars: {}' });
});

test('arithmetic on what is no whole number warns', async () => {
  const vars = ['--var=price=9.5', '--var=whole=4.0'];
  const { stdout } = await stepsFail('- script: echo {{mul .price 2}} {{add "ten" 1}} {{div 7.5 2}}\n', {}, [
    '--strict',
    ...vars,
  ]);
  assertHolds(stdout, 'mul takes whole numbers, and counts "9.5" as 0', '"ten" as 0', '"7.5" as 7');
  await stepsPass('- script: test {{mul .whole 2 "3"}} = 24\n', {}, vars);
});

test('quotes in a template may be escaped inside a flow collection', async () => {
  await stepsPass(
    String.raw`- {script: 'test "$A$B" = xy', env: {B: "{{.b | default \"y\"}}", A: "{{.a | default \"x\"}}"}}`,
  );
});

test('a repeated key that drops cases or steps is refused, and one in data only warns', async () => {
  const steps = 'steps: [script: "true"]';
  const refused = [
    { 's.yml': `${GREEN}  ${steps}\n` },
    { 's.yml': GREEN + GREEN },
    { 's.yml': suiteOf('- type: twice\n'), 'lib/twice.yml': `executor: twice\n${steps}\n${steps}\n` },
  ];
  for (const files of refused) assertHolds((await new Project(files).fails()).stderr, 'would never run');

  const { stdout } = await new Project({
    's.yml': `vars: {steps: 1, steps: 2}\n${suiteOf('- {script: "true", env: {steps: a, steps: b}}\n')}`,
    'v.yml': 'testcases: 1\ntestcases: 2',
  }).passes(['s.yml', '--var-from-file=v.yml']);
  assertHolds(stdout, '"steps" is given twice; the last one wins', '"testcases" is given twice; the last one wins');
});
