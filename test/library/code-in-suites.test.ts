import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { run } from 'krait-runner';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

const { folder: cwd } = new Project();
const runStep = (keys: object) =>
  run({ cwd, suites: [{ testcases: [{ steps: [{ script: `echo '{"name":"Ada"}'`, ...keys }] }] }] });
const statusOf = async (assertion: unknown) => (await runStep({ assertions: [assertion] })).status;

test('a function is an assertion on the result', async () => {
  assert.equal(await statusOf((result) => result.systemoutjson.name === 'Ada'), 'PASS');
  assert.equal(await statusOf(async ({ code }) => assert.equal(code, 1)), 'FAIL');
  assert.equal(await statusOf({ not: [() => false] }), 'PASS');
  const report = await runStep({ assertions: [(result) => result.code > 5] });
  assert.match(report.test_suites[0].testcases[0].results[0].errors[0].value, /passes .*code ?> ?5/);
});

test('a RegExp in a pattern is $regexp', async () => {
  const matching = (name: unknown) => statusOf({ 'result.systemoutjson ShouldMatchJSON': { name } });
  assert.equal(await matching(/^ada$/i), 'PASS');
  assert.equal(await matching({ $regexp: /^A\w+/ }), 'PASS');
  assert.equal(await matching(/^ada$/), 'FAIL');
  assert.equal(await matching(/da/y), 'FAIL');
});

test('code anywhere else is refused with its place', async () => {
  await assert.rejects(runStep({ when: () => true }), /suites\[0\]\.testcases\[0\]\.steps\[0\]\.when is a function/);
  await assert.rejects(runStep({ env: { assertions: [() => true] } }), /env\.assertions\[0\] is a function/);
  await assert.rejects(statusOf({ 'result.code ShouldEqual': /0/ }), /ShouldEqual"\] is a RegExp/);
  await assert.rejects(runStep({ name: Symbol() }), /name is a symbol/);
  await assert.rejects(run({ cwd, vars: { token: Promise.resolve('') } }), /vars\.token is a promise/);
});

test('a program that handles uncaught errors finds those of a run in its report alone', () => {
  const program = `
    import { run } from 'krait-runner';
    for (const event of process.argv.slice(1)) process.on(event, () => {});
    const runWith = (work) => run({
      cwd: ${JSON.stringify(cwd)},
      plugins: [{ executors: [{ name: 'p', run: () => void setTimeout(work, 100) }] }],
      suites: [{ testcases: [{ steps: [{ type: 'p' }] }] }],
    });
    const works = [() => { throw new Error('a'); }, async () => { throw new Error('b'); }, () => {}];
    console.log((await Promise.all(works.map(runWith))).map(({ status }) => status).join());`;
  const execute = (...events: string[]) =>
    spawnSync(process.execPath, ['--input-type=module', '-e', program, ...events], { cwd: ROOT, encoding: 'utf8' });
  assertHolds(execute('uncaughtException').stdout, 'FAIL,FAIL,PASS');
  assertHolds(execute('uncaughtException', 'unhandledRejection').stdout, 'FAIL,FAIL,PASS');
  assert.equal(execute().status, 1);
});
