import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, suiteOf } from '../support/krait.ts';

const FILES = {
  '.venomrc': `
    variables: [host=local, user=ada, port=1]
    tag: [none]
    profiles:
      staging:
        variables_files: [staging.yml]
        variables: [port=3, token=walrus-tusk]
        secrets: [token]
        tag: []
      empty:
  `,
  'staging.yml': 'host: staging\nport: 2\n',
  's.yml': suiteOf('- {script: "echo {{.host}} {{.user}} {{.port}} > seen", info: "{{.token}}"}'),
};

test('a profile lies over the rest of .venomrc, and beneath the flags', async () => {
  const project = new Project(FILES);
  const { stdout } = await project.passes(['s.yml', '-v', '--strict', '--profile', 'staging']);
  assert.equal(project.read('seen'), 'staging ada 3\n');
  assertHolds(stdout, '__hidden__');
  assertLacks(stdout, 'walrus');
  await project.passes(['s.yml', '--var', 'port=4'], { VENOM_PROFILE: 'staging' });
  assert.equal(project.read('seen'), 'staging ada 4\n');
  await project.passes(['s.yml', '--profile=empty', '--tag='], { VENOM_PROFILE: 'staging' });
  assert.equal(project.read('seen'), 'local ada 1\n');
});

test('a profile that is unknown, or named too late, is an error', async () => {
  const project = new Project({ ...FILES, '.env': 'VENOM_PROFILE=staging\n' });
  assertHolds((await project.fails(['s.yml', '--profile=stagign'])).output, 'did you mean "staging"?');
  assertHolds((await project.fails(['s.yml', '--env-file=.env'])).output, 'cannot come from an env file');
  assert.equal(project.has('seen'), false);
  const bare = await new Project({ 's.yml': suiteOf('- script: echo') }).krait(['check'], { VENOM_PROFILE: 'ci' });
  assert.equal(bare.status, 2);
  assertHolds(bare.output, 'unknown profile "ci"');
});

test('a warning about a profile that is not chosen does not show its secret', async () => {
  const profiles = 'profiles: {prod: {strcit: true, variables: [licence=walrus-tusk], secrets: [licence]}}';
  const { output } = await new Project({ '.venomrc': profiles, 's.yml': suiteOf('- script: echo') }).passes();
  assertHolds(output, 'unknown key "strcit" in the profile "prod"');
  assertLacks(output, 'walrus');
});

test('.venomrc and lib in a parent folder draw a note, unless they are used or are no such thing', async () => {
  const suite = suiteOf('- script: echo');
  const project = new Project({
    'a/.venomrc': 'strict: true\n',
    'a/lib/greet.yml': 'executor: greet\nsteps: [{script: echo}]\n',
    'a/s.yml': suite,
    'a/deep/s.yml': suite,
    'b/lib/code.js': '',
    'b/deep/s.yml': suite,
  });
  const run = (folder: string, ...args: string[]) => project.krait(['run', '--strict', ...args], {}, folder);
  const { status, output } = await run('a/deep');
  assert.equal(status, 0, output);
  assertHolds(output, 'note: ../.venomrc is not read', 'add --lib-dir ../lib');
  assertLacks((await run('a/deep', '--lib-dir=../lib')).output, '../lib');
  assertLacks((await run('a/deep', '../s.yml')).output, '../lib');
  assertLacks((await run('b/deep')).output, 'note');
});
