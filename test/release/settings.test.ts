import assert from 'node:assert/strict';
import { test } from 'node:test';
import { run } from 'krait-runner';
import { assertHolds, Project } from '../support/krait.ts';
import { missingFrom, readJson, SURFACE } from './support.ts';

/** Each of these leaves a trace in a run of `FILES`. */
const SETTINGS = {
  format: 'tap',
  output_dir: 'out',
  report: 'json:all.json',
  html_report: true,
  verbosity: 1,
  lib_dir: 'more',
  env_file: 'test.env',
  stop_on_failure: true,
  strict: true,
  update_snapshots: true,
  seed: 7,
  min_coverage: 5,
  tag: 'in',
  skip_tag: 'out',
  grep: '^kept',
  jobs: 2,
  shard: '1/1',
};

const FILES = {
  'test.env': 'FROM_ENV_FILE=c\n',
  'values.yaml': 'from_file: b\n',
  // Each of two suites waits for the other, so they pass only side by side.
  'more/meet.yml': `
    executor: meet
    input: { me: '', other: '' }
    steps:
      - { script: "touch {{.input.me}}; test -f {{.input.other}}", retry: 100, delay: 100ms }`,
  'a.yml': `
    testcases:
      - name: kept values
        tags: [in]
        steps:
          - { type: meet, me: a, other: b }
          - script: echo {{.direct}} {{.from_file}} $FROM_ENV_FILE {{len (randAlpha 1)}}
            assertions: [result.systemout ShouldMatchSnapshot values.txt]
      - { name: kept warning, tags: [in], steps: [script: "echo '{{.undefined}}'"] }
      - { name: kept after a failure, tags: [in], steps: [script: "true"] }`,
  'b.yml': `
    testcases:
      - { name: kept beside, tags: [in], steps: [{ type: meet, me: b, other: a }] }
      - { name: kept without a tag, steps: [script: "true"] }
      - { name: kept with both tags, tags: [in, out], steps: [script: "true"] }
      - { name: not matched, tags: [in], steps: [script: "true"] }`,
};

function assertSettingsApplied(project: Project): void {
  const { test_suites: suites, seed, shard, coverage } = readJson(project.path('all.json'));
  assert.deepEqual(
    suites.flatMap(({ testcases }) => testcases.map(({ name, status }) => `${name} ${status}`)),
    ['kept-values PASS', 'kept-warning FAIL', 'kept-after-a-failure SKIP', 'kept-beside PASS'],
  );
  assert.deepEqual([seed, shard.total, coverage.minimum], [7, 1, 5]);
  assert.equal(project.read('values.txt').trim(), 'a b c 1');
  assertHolds(project.list('out').join(), 'test_results_a.tap', 'test_results.html', 'venom.log');
}

const renamed = (rename: (key: string) => string) =>
  Object.fromEntries(Object.entries(SETTINGS).map(([key, value]) => [rename(key), value]));

async function assertCommandApplies(files: object, args: string[], env = {}): Promise<void> {
  const { project, stderr } = await new Project({ ...FILES, ...files }).fails(args, env);
  assert.equal(stderr, '');
  assertSettingsApplied(project);
}

test('flags set what they did', async () => {
  const flags = Object.entries(renamed((key) => `--${key.replaceAll('_', '-')}`));
  const args = flags.map(([flag, value]) => (value === true ? flag : `${flag}=${value}`));
  await assertCommandApplies({}, [...args, '--var=direct=a', '--var-from-file=values.yaml', 'a.yml', 'b.yml']);
});

test('.venomrc sets what it did', async () => {
  const venomrc = { ...SETTINGS, variables: ['direct=a'], variables_files: ['values.yaml'], secrets: ['password'] };
  assert.deepEqual(missingFrom(Object.keys(venomrc), SURFACE.fileKeys.venomrc), []);
  await assertCommandApplies({ '.venomrc': JSON.stringify(venomrc) }, ['a.yml', 'b.yml']);
});

test('VENOM_* variables set what they did', async () => {
  const settings = renamed((key) => (key === 'verbosity' ? 'VENOM_VERBOSE' : `VENOM_${key.toUpperCase()}`));
  const env = { ...settings, VENOM_VAR_FROM_FILE: 'values.yaml' };
  assert.deepEqual(missingFrom(Object.keys(env), SURFACE.variables), ['VENOM_VAR', 'VENOM_VAR_name']);
  await assertCommandApplies({}, ['a.yml', 'b.yml'], { ...env, VENOM_VAR: 'other=1 direct=a' });
  await assertCommandApplies({}, ['a.yml', 'b.yml'], { ...env, VENOM_VAR_direct: 'a' });
});

test("the library's options set what they did", async () => {
  const project = new Project(FILES);
  await run({
    ...renamed((key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase())),
    cwd: project.folder,
    env: { PATH: process.env.PATH },
    paths: ['a.yml', 'b.yml'],
    vars: { direct: 'a' },
    varFromFile: ['values.yaml'],
    secrets: ['password'],
  });
  assertSettingsApplied(project);
});
