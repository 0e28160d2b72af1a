import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { registerTests } from 'krait-runner';
import { Parser } from 'tap-parser';
import { validateXML } from 'xmllint-wasm';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

const SUITE = `
  testcases:
  - {name: shaky, steps: [{script: "test -f a || { touch a; echo 'first ]]> try ]]>'; false; }"}]}
  - {name: late, steps: [{script: "test -f b || { touch b; sleep 20; }", timeout: 1}]}
  - {name: broken, steps: [{script: "echo >> c; echo run-$(grep -c '' c); false"}]}
  - {name: lost, steps: [{type: http, url: nowhere}]}
`;

test('JUnit has reruns as Surefire writes them, and TAP and the job summary name them', async () => {
  const reports = '--report=junit:r.xml,jenkins:j.xml,tap:r.tap,github:r.md';
  const { project } = await new Project({ 's.yml': SUITE }).fails(['--retries=1', reports]);
  const xml = project.read('r.xml');
  const verdicts = xml
    .split('<testcase')
    .map((part) => part.match(/(?<=<)(?:failure|error|flaky\w+|rerun\w+)/g)?.join());
  assert.deepEqual(verdicts.slice(1), ['flakyFailure', 'flakyError', 'failure,rerunFailure', 'error,rerunError']);
  assertHolds(xml, 'tests="4" failures="1" errors="1"');
  assert.match(xml, /<failure.*?run-1.*?<rerunFailure.*?<stackTrace>.*?run-2/s);

  const schema = readFileSync(join(ROOT, 'node_modules/mocha-junit-reporter/test/resources/jenkins-junit.xsd'), 'utf8');
  assert.deepEqual((await validateXML({ xml: project.read('j.xml'), schema })).errors, []);
  assert.doesNotMatch((await validateXML({ xml, schema })).rawOutput, /parser error/);
  assertHolds(project.read('j.xml'), 'flaky: passed on run 2');

  const [, { pass, fail }] = Parser.parse(project.read('r.tap'), { strict: true }).find(
    ([kind]) => kind === 'complete',
  );
  assert.deepEqual([pass, fail], [2, 2]);
  assertHolds(project.read('r.tap'), 'shaky\n# flaky: passed on run 2', 'broken\n# failed in all 2 runs');
  assertHolds(project.read('r.md'), '2 flaky.', 'is flaky: passed on run 2', 'failed in all 2 runs');
});

test('under registerTests a flaky case fails only with failOnFlaky', async () => {
  const runTest = async (failOnFlaky: boolean) => {
    const { folder: cwd } = new Project({ 's.yml': SUITE });
    const bodies = [];
    const it = Object.assign((_, body) => bodies.push(body), { skip() {} });
    const env = { PATH: process.env.PATH };
    await registerTests({ describe: (_, body) => body(), it }, { cwd, env, grep: 'shaky', retries: 1, failOnFlaky });
    await bodies[0]();
  };
  await runTest(false);
  await assert.rejects(runTest(true), /shaky is flaky: passed on run 2.*first \]\]> try/s);
});
