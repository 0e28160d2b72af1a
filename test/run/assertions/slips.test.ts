import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { serve } from '../../support/servers.ts';
import { assertVerdicts } from '../../support/verdicts.ts';

async function assertBothWarn(steps: string, message: string): Promise<void> {
  const project = new Project({ 's.yml': suiteOf(steps) });
  for (const command of ['run', 'check']) {
    const { status, stdout } = await project.krait([command, '--strict', 's.yml']);
    assert.equal(status, 2, stdout);
    assertHolds(stdout, message);
  }
}

test('assertions that are indented under another key, or into a script, are noticed', async (t) => {
  const { url } = await serve(t, (_, response) => response.end());
  const assertions = 'assertions:\n    - result.statuscode ShouldEqual 404\n';
  for (const key of ['headers', 'query_parameters']) {
    await assertBothWarn(`- type: http\n  url: ${url}\n  ${key}:\n    a: b\n    ${assertions}`, `part of "${key}"`);
  }
  await assertBothWarn(`- script: |\n    exit 0\n    ${assertions}`, 'these assertions are part of "script"');
  await stepsPass(`- command: [cat]\n  stdin: |\n    steps:\n    ${assertions}`);
});

test('an assertion that is folded into the one above is noticed, and a wrapped one is not', async () => {
  const first = '- script: "true"\n  assertions:\n  - result.systemout ShouldNotContainSubstring x\n';
  await assertBothWarn(`${first}    - result.code ShouldEqual 4\n`, 'read as more words of the one above');
  await assertBothWarn(`${first}    result.code ShouldEqual 4\n`, 'read as more words of the one above');
  await stepsPass('- script: "true"\n  assertions:\n  - result.code\n    ShouldEqual 0\n');
});

test('a step with only a name is noticed', async () => {
  await assertBothWarn('- name: checks the order\n', 'nothing to run and nothing to check, so it always passes');
  await stepsPass('- info: only prints\n- {name: later, skip: true}\n');
});

test('commas between the values of ShouldBeIn are noticed', () =>
  assertVerdicts(
    [{ script: 'echo a,b' }],
    [
      ['result.code ShouldNotBeIn 0, 1', 'warns', 'the commas become part of the values'],
      ['result.code ShouldNotBeIn 0,1', 'warns'],
      ['result.code ShouldBeIn 1 , 0', 'warns'],
      ['result.systemout ShouldBeIn a,b', 'silent'],
      ['result.systemout ShouldBeIn a,b c,d', 'silent'],
    ],
  ));

test("quotes that belong to a variable's value, and are dropped from an argument, are noticed", async () => {
  const etag = { script: `echo '"v1"'`, vars: { etag: { from: 'result.systemout' } } };
  await assertVerdicts(
    [etag, { script: `echo '"v1"'` }],
    [
      ['result.systemout ShouldNotEqual {{.etag}}', 'warns', 'the quotes in the value of "etag" are dropped'],
      [{ 'result.systemout ShouldNotEqual': '{{.etag}}' }, 'fails'],
      ['result.systemoutjson ShouldEqual {{.etag}}', 'silent'],
    ],
  );
});

test('this is the own result of a step, and result that of the one before', () =>
  assertVerdicts(
    [{ script: `echo '{"total":5,"sum":5,"id":1}'` }, { script: `echo '{"total":5,"sum":9,"id":1}'` }],
    [
      ['result.systemoutjson.total ShouldEqual {{.result.systemoutjson.sum}}', 'warns', '{{.this.systemoutjson.sum}}'],
      [{ 'result.systemoutjson.total ShouldEqual': '{{.result.systemoutjson.sum}}' }, 'warns'],
      ['result.systemoutjson.sum ShouldBeGreaterThan {{.result.systemoutjson.sum}}', 'silent'],
      ['result.systemoutjson.total ShouldBeGreaterThan {{.result.systemoutjson.id}}', 'silent'],
      ['result.systemoutjson.total ShouldEqual {{.this.systemoutjson.sum}}', 'fails', 'ShouldEqual 9'],
      ['result.systemoutjson.total ShouldBeLessThan {{.this.systemoutjson.sum}}', 'silent'],
    ],
  ));

test("a user's own variable named this wins, and check knows this only after the action", async () => {
  const step = '- script: echo mine\n  assertions: ["result.systemout ShouldEqual {{.this.code}}"]\n';
  await stepsPass(step, {}, ['--var=this={code: mine}']);
  const project = new Project({ 'a.yml': suiteOf(step), 'b.yml': suiteOf('- script: echo {{.this.code}}\n') });
  assert.equal((await project.krait(['check', '--strict', 'a.yml'])).status, 0);
  assertHolds((await project.krait(['check', 'b.yml'])).stdout, 'undefined variable "this.code"');
});

test('a step with nothing to run fails its own case, and no other', async () => {
  const { stdout, project } = await stepsFail(
    '- {stdin: x, shell: cat}\n',
    { 'b.yml': suiteOf('- script: touch ran\n') },
    ['b.yml'],
  );
  assertHolds(stdout, 'unknown key "stdin" in a step that has nothing to run', '1 failed, 1 passed');
  assert.ok(project.has('ran'));
  assertHolds((await project.krait(['check', 's.yml'])).stdout, '1 error');
});

test('check passes over ignored keys, and does not take a variable for a capture that starts alike', async () => {
  const project = new Project({
    's.yml': suiteOf(`
      - script: echo {{.api.url}} {{.slow}}
        output: {shown: "{{.api}}"}
        vars: {api: {from: result.systemout}}
    `),
  });
  const { status, stdout } = await project.krait(['check', '--var=slow={{.SLOW}}']);
  assert.equal(status, 0, stdout);
  assertHolds(stdout, 'unknown key "output"', 'undefined variable "api.url"');
  assertLacks(stdout, 'captured only later', 'did you mean "slow"');
});
