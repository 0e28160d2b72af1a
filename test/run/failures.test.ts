import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SlowCaseWatch } from '../../src/run/records/slow-case.ts';
import { assertHolds, assertLacks, Project, stepsFail } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

test('a failed http step shows the start of the body, with no part of a secret', async (t) => {
  const body = `{"error":"invalid_grant","pad":"${'x'.repeat(760)}Kd83hfT0qLm2Kd83${'y'.repeat(100_000)}`;
  const { url } = await serve(t, (_, response) => response.writeHead(400).end(body));
  const steps = `- script: "true"\n- {type: http, method: PATCH, url: "${url}/records/7?a=b"}\n`;
  const { stdout } = await stepsFail(steps, { '.venomrc': 'secrets: [key]\n' }, ['--var=key=Kd83hfT0qLm2Kd83']);
  assertHolds(stdout, '• PATCH /records/7 → 400 FAIL', '= body: {"error":"invalid_grant"', '…');
  assertLacks(stdout, 'Kd83', 'yyyy');
});

test('a script that times out shows its output so far', async () => {
  const { stdout } = await stepsFail(`- {script: "echo wait''ing; echo lo''cked >&2; sleep 30", timeout: 2s}\n`);
  assertHolds(stdout, 'timed out after 2 s', 'stdout so far: waiting', 'stderr so far: locked');
});

test('a failed case shows what a service printed while it ran, and not before', async () => {
  const project = new Project({
    'service.sh':
      'echo up\nfor n in 1 2; do until [ -e asked$n ]; do sleep 0.02; done; echo "Error $n" >&2; touch told$n; done\nsleep 30\n',
    's.yml': `
      before: [{command: [sh, service.sh], background: true, ready: {log: up}}]
      testcases:
      - name: first
        steps: [{script: "touch asked1; until [ -e told1 ]; do sleep 0.02; done; sleep 0.2"}]
      - name: second
        steps: [{script: "touch asked2; until [ -e told2 ]; do sleep 0.02; done; false"}]
    `,
  });
  const { stdout } = await project.fails(['s.yml', '--report=junit:r.xml']);
  for (const text of [stdout, project.read('r.xml')]) {
    assertHolds(text, 'meanwhile, sh service.sh printed: Error 2');
    assertLacks(text, 'Error 1');
  }
});

const CREATES = '{script: echo 7, assertions: [result.code ShouldEqual 1], vars: {id: {from: result.systemout}}}';

test('only tear-down gets the captures of a failed step, and no step sends a template in their place', async () => {
  const project = new Project({
    's.yml': `
      after_each: [{script: "echo each {{.id}} >> log", when: [venom.testcase ShouldEqual make]}]
      after: [{script: "echo after {{.make.id}} >> log"}, {script: "echo {{.make.later}} >> log"}]
      testcases:
      - name: make
        steps:
        - ${CREATES}
        - {script: "echo step {{.id}} >> log", vars: {later: {from: result.code}}}
        - assertions: [later ShouldEqual 0]
        - script: echo independent >> log
      - name: use
        steps: [{script: "echo case {{.make.id}} >> log"}]
    `,
  });
  const { stdout } = await project.fails();
  assert.equal(project.read('log'), 'independent\neach 7\nafter 7\n');
  assertHolds(
    stdout,
    '"id" has no value: a failure came before it was captured at s.yml:6',
    'error: "make.id" has no value',
  );
  assert.equal(stdout.match(/error:/g).length, 1, stdout);
});

test('tear-down gets what a failed user executor created, and skips what was never captured', async () => {
  const project = new Project({
    'lib/create.yml': `executor: create\nsteps: [${CREATES}]\noutput: {id: "{{.id}}"}\n`,
    's.yml': `
      after_each: [{script: "echo {{.order}} >> log"}, {script: "echo {{.never}} >> log"}]
      testcases:
      - name: c
        steps:
        - {type: create, vars: {order: {from: result.id}}}
        - {script: "false", assertions: [result.code MustEqual 0]}
        - {script: "true", vars: {never: {from: result.code}}}
    `,
  });
  await project.fails(['s.yml']);
  assert.equal(project.read('log'), '7\n');
});

test('cases are shown as they were written, and reports keep the slug', async () => {
  const project = new Project({ 's.yml': 'testcases: [{name: "Total > 0 für {{.who}}", steps: [{script: "true"}]}]' });
  const { stdout } = await project.passes(['--var=who=Ada', '--report=json:r.json']);
  assertHolds(stdout, '• Total > 0 für Ada PASS');
  const [{ name, title }] = JSON.parse(project.read('r.json')).test_suites[0].testcases;
  assert.deepEqual([name, title], ['Total-0-fur-Ada', 'Total > 0 für Ada']);
});

test('work is named once it has been running for 30 s, and not if it ends before', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  t.mock.method(process, 'uptime', () => Date.now() / 1000);
  const named = [];
  const slowCases = new SlowCaseWatch((slow) => named.push([slow, Date.now()]));
  const run = (title: string, seconds: number) =>
    slowCases.watch({ title, path: 's.yml', line: 3 }, async () => {
      for (let second = 0; second < seconds; second++) t.mock.timers.tick(1000);
    });
  await run('quick', 29);
  await run('slow', 70);
  await run('also slow', 30);
  assert.deepEqual(named, [
    [{ title: 'slow', path: 's.yml', line: 3, seconds: 30 }, 59_000],
    [{ title: 'also slow', path: 's.yml', line: 3, seconds: 30 }, 129_000],
  ]);
});

test('--timeout ends the run as a signal would, with status 2', async () => {
  const project = new Project({
    's.yml':
      'after: [{script: touch torn}]\ntestcases: [{name: a, steps: [{script: sleep 30}]}, {name: b, steps: [{script: touch ran}]}]',
    'quick.yml': 'testcases: [{name: a, steps: [{script: "true"}]}]',
  });
  const { stdout } = await project.fails(['s.yml', '--timeout=1s', '--report=json:r.json']);
  assertHolds(stdout, 'interrupted by --timeout 1s');
  assert.deepEqual(
    [project.has('torn'), project.has('ran'), JSON.parse(project.read('r.json')).interrupted],
    [true, false, true],
  );
  await project.passes(['quick.yml', '--timeout=1h']);
  assertHolds((await project.fails(['quick.yml', '--timeout=soon'])).stderr, '--timeout must be seconds, or a time');
});
