import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project } from '../support/krait.ts';

const casesIn = (project: Project) => JSON.parse(project.read('r.json')).test_suites[0].testcases;

test('a case that passes only when it is run again is flaky', async () => {
  const project = new Project({
    's.yml': `
      before_each: [{script: echo before >> log}]
      after_each: [{script: echo after >> log}]
      testcases:
      - {name: wobbles, steps: [{script: "echo {{randAlpha 9}} >> drawn; test -f tried || { touch tried; false; }"}]}
    `,
  });
  const { stdout } = await project.passes(['--retries=3', '--report=json:r.json']);
  assertHolds(stdout, '• wobbles PASS (flaky: passed on run 2)', 'exit status 1', '1 passed, 0 skipped, 1 flaky');
  assert.equal(project.read('log'), 'before\nafter\nbefore\nafter\n');
  assert.equal(new Set(project.read('drawn').trim().split('\n')).size, 2);
  const [{ flaky, failedRuns }] = casesIn(project);
  assert.deepEqual([flaky, failedRuns.map(({ status }) => status)], [true, ['FAIL']]);

  await project.passes(['--retries=1', '--fail-on-flaky']);
  rmSync(project.path('tried'));
  await project.fails(['--retries=1', '--fail-on-flaky']);
  assertHolds((await project.passes(['--last-failed'])).stdout, '• wobbles PASS');
});

test('a case that always fails is not flaky, and a rerun that is skipped does not undo a failure', async () => {
  const project = new Project({
    's.yml': `
      testcases:
      - {name: broken, steps: [{script: "echo >> log; false"}]}
      - name: once
        when: [once.seen ShouldNotExist]
        steps: [{script: "true", vars: {seen: {from: result.code}}}, {script: "false"}]
    `,
  });
  const { stdout } = await project.fails(['--retries=2', '--report=json:r.json']);
  assertHolds(stdout, '• broken FAIL (in all 3 runs)', '• once FAIL', '2 failed');
  assert.equal(project.read('log'), '\n\n\n');
  assert.deepEqual(
    casesIn(project).map(({ flaky }) => flaky),
    [undefined, undefined],
  );
});

test('--last-failed runs what failed, by name, and never passes on nothing', async () => {
  const cases = '- {name: good, steps: [{script: "true"}]}\n- {name: bad, steps: [{script: test -f mended}]}\n';
  const project = new Project({ 's.yml': `testcases:\n${cases}` });
  const refusal = 'no failure of a previous run from this folder is known';
  assertHolds((await project.fails(['--last-failed'])).stderr, refusal);
  await project.fails();

  writeFileSync(project.path('s.yml'), `testcases:\n- {name: new, steps: [{script: "false"}]}\n${cases}`);
  writeFileSync(project.path('mended'), '');
  const { stdout } = await project.passes(['--last-failed']);
  assertHolds(stdout, '• bad PASS', '2 not selected');
  assertLacks(stdout, 'good');
  assertHolds((await project.fails(['--last-failed'])).stderr, refusal);
});

test('an item that is run again is collected once', async () => {
  const project = new Project({
    's.yml': `
      testcases:
      - name: make
        range: [a, b, c]
        steps:
        - {script: "echo {{.value}}", vars: {ids: {from: result.systemout, collect: true}}}
        - {script: "test {{.value}} != b || test -f tried || { touch tried; false; }"}
      - steps: [{assertions: [make.ids ShouldHaveLength 3]}]
    `,
  });
  assertHolds((await project.passes(['--retries=1'])).stdout, '1 flaky');
});

test('--last-failed keeps a failure that a run did not get to', async () => {
  const cases = ['a', 'b'].map((name) => `- {name: ${name}, steps: [{script: test -f ${name}}]}\n`);
  const project = new Project({ 's.yml': `testcases:\n${cases.join('')}` });
  await project.fails();
  await project.fails(['--last-failed', '--stop-on-failure']);
  writeFileSync(project.path('a'), '');
  assertHolds((await project.fails(['--last-failed'])).stdout, '• a PASS', '• b FAIL');
});
