import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertHolds,
  assertLacks,
  isRunning,
  Project,
  stepsFail,
  stepsPass,
  suiteOf,
  waitUntil,
} from '../support/krait.ts';

test('range goes over lists, counts, JSON text, and mappings in written order', async () => {
  const { project } = await stepsPass(
    `
    - {range: [a, {k: b}], script: "echo '{{.index}}{{.key}}{{.value}}' >> out"}
    - {range: {z: 1, 20: 2, 3: 3}, script: "echo {{.index}}{{.key}}{{.value}} >> out"}
    - {range: "{{.count}}", script: "echo n{{.value}} >> out"}
    - script: echo '{"9":"i","1":"j"}'
      vars: {text: {from: result.systemout}}
    - {range: {{.text}}, script: "echo {{.key}}{{.value}} >> out"}
    - {range: [], script: exit 1}`,
    {},
    ['--var', 'count=2'],
  );
  assert.equal(project.read('out').replaceAll('\n', ' '), '00a 11{"k":"b"} 0z1 1202 233 n0 n1 9i 1j ');
});

test('a range that is no collection fails its step', async () => {
  const { stdout } = await stepsFail('- {range: "{{.nope}}", script: "true"}\n');
  assertHolds(stdout, 'range must be a list, a mapping or a count', 's.yml:4:13', 'undefined variable "nope"');
});

test('skip runs what it guards only when its conditions hold, and sees every variable', async () => {
  const { project, stdout } = await new Project({
    's.yml': `
      vars: {runMode: full}
      testcases:
      - name: runs
        skip: [runMode ShouldEqual full, runmode ShouldEqual full]
        steps:
        - script: echo yes
          vars: {Answer: {from: result.systemout}}
        - range: [{id: 1, isLive: true}, {id: 2, isLive: false}]
          skip: [value.isLive ShouldBeTrue, Answer ShouldEqual yes]
          script: echo {{.value.id}} >> out
        - skip: [runMode ShouldBeEmpty]
          script: exit 1
          vars: {a: {from: result.systemout, default: fallback}, b: {from: result.systemout}}
        - script: echo {{.a}} >> out
      - name: skipped
        skip: [runMode ShouldEqual quick]
        steps: [{script: exit 1}]`,
  }).passes(['--strict']);
  assert.equal(project.read('out'), '1\nfallback\n');
  assertHolds(stdout, 'runs PASS', 'skipped SKIP', '0 failed, 1 passed, 1 skipped');
});

test('a condition that cannot be judged fails instead of skipping', async () => {
  const { stdout } = await stepsFail('- {skip: [x ShouldEqual], script: "true"}\n');
  assertHolds(stdout, 'c FAIL', 'ShouldEqual: takes at least 1 argument, got 0');
});

test('a run in which every case is skipped does not pass', async () => {
  const { stdout } = await stepsFail('- {skip: [x ShouldNotBeNil], script: "true"}\n');
  assertHolds(stdout, 'c SKIP', 'final status: SKIP');
});

const COUNT_ATTEMPTS = 'script: echo x >> attempts; wc -l < attempts';

test('retry stops at the first attempt that passes', async () => {
  const { project, stdout } = await stepsPass(
    `
    - ${COUNT_ATTEMPTS}
      retry: "{{.tries}}"
      delay: 10ms
      assertions: [result.systemoutjson ShouldEqual 3]`,
    {},
    ['--var=tries=9', '-v'],
  );
  assert.equal(project.read('attempts'), 'x\nx\nx\n');
  assertHolds(stdout, 'attempts PASS (after 3 attempts)');
});

test('retry runs out, waits between attempts, and shows only the last', async () => {
  const { project, stdout } = await stepsFail(
    `
    - ${COUNT_ATTEMPTS}
      retry: 1
      delay: 1
      assertions: [result.systemoutjson ShouldEqual 9]`,
    {},
    ['--format=json', '--output-dir=.'],
  );
  assertHolds(stdout, 'actual    2', 'failed after 2 attempts');
  assertLacks(stdout, 'actual    1');
  assert.ok(JSON.parse(project.read('test_results_s.json')).duration > 0.99);
});

test('retry_if ends the retries once it no longer holds', async () => {
  const { project, stdout } = await stepsFail(`
    - ${COUNT_ATTEMPTS}
      retry: 9
      retry_if: result.systemoutjson ShouldBeLessThan 2
      assertions: [result.systemoutjson ShouldEqual 5]`);
  assert.equal(project.read('attempts'), 'x\nx\n');
  assertHolds(stdout, 'retry_if: result.systemoutjson ShouldBeLessThan 2 does not hold');
});

test('a failed step lets the next one run, unless a Must assertion failed', async () => {
  const { project } = await stepsFail(`
    - script: exit 1
    - script: touch second
      assertions: [result.code MustEqual 0, result.code ShouldEqual 1]
    - script: touch third
      assertions: [result.code MustEqual 1]
    - script: touch fourth`);
  assert.deepEqual(project.list(), ['s.yml', 'second', 'third']);
});

test('--stop-on-failure skips the rest of the suite, and the next suite still runs', async () => {
  const { project, stdout } = await new Project({
    'a.yml': `
      testcases:
      - {name: one, steps: [{script: exit 1}, {script: touch step}]}
      - {name: two, steps: [{script: touch case}]}`,
    'b.yml': suiteOf('- script: touch suite\n'),
  }).fails(['--stop-on-failure']);
  assert.deepEqual(project.list(), ['a.yml', 'b.yml', 'suite']);
  assertHolds(stdout, 'two SKIP');
});

test('info sees the result, and shows with -v or beside a failure', async () => {
  const project = new Project({
    's.yml': suiteOf(`
      - {name: only a note, info: [one, two]}
      - script: echo out; exit {{.code}}
        info: said {{.result.systemout}}`),
  });
  assertLacks((await project.passes(['--var=code=0', '--strict'])).stdout, 'said');
  assertHolds(
    (await project.passes(['--var=code=0', '-v'])).stdout,
    'only a note PASS',
    '[info] two',
    '[info] said out',
  );
  assertHolds((await project.fails(['--var=code=1'])).stdout, '[info] said out');
});

test('a step with only assertions checks variables', async () => {
  const args = ['--var', 'list=[a, b]', '--var', 'n=10'];
  await stepsPass(
    '- assertions: [list ShouldHaveLength 2, list.list1 ShouldEqual b, n ShouldBeGreaterThan 9]\n',
    {},
    args,
  );
  await stepsFail('- assertions: [n ShouldBeGreaterThan 10]\n', {}, args);
  const { stdout } = await stepsFail('- {script: "true", assertions: [n ShouldEqual 10]}\n', {}, args);
  assertHolds(stdout, 'check the variable "n" in a step without a type');
});

test('templates may stand for the type, the operator, several arguments, a path part or all assertions', async () => {
  const steps = `
    - type: {{.kind}}
      script: echo '{"a":"{{.word}}"}'
      assertions:
      - result.code Should{{.verb}} 0
      - result.code ShouldBeIn {{.codes}}
      - result.systemoutjson.{{.key}} ShouldEqual x
    - script: echo {{.word}}
      assertions: {{.checks}}`;
  const vars = ['kind=exec', 'codes=3 0', 'key=a', 'checks=[result.systemout ShouldEqual x]'].map(
    (one) => `--var=${one}`,
  );
  await stepsPass(steps, {}, [...vars, '--var=verb=Equal', '--var=word=x']);
  assertHolds(
    (await stepsFail(steps, {}, [...vars, '--var=verb=Equal', '--var=word=y'])).stdout,
    'result.systemout ShouldEqual x',
  );
  assertHolds(
    (await stepsFail(steps, {}, [...vars, '--var=verb=Eqal', '--var=word=x'])).stdout,
    'unknown operator "ShouldEqal"',
  );
});

test('the logical operators count the assertions that hold', async () => {
  const [yes, no] = ['result.code ShouldEqual 0', 'result.code ShouldEqual 1'];
  const table = {
    and: ['PASS', 'FAIL', 'FAIL'],
    or: ['PASS', 'PASS', 'FAIL'],
    xor: ['FAIL', 'PASS', 'FAIL'],
    not: ['FAIL', 'FAIL', 'PASS'],
  };
  const pairs = [`${yes}, ${yes}`, `${yes}, ${no}`, `${no}, {and: [${no}]}`];
  const cases = Object.keys(table).flatMap((name) =>
    pairs.map(
      (pair, index) => `- {name: ${name}${index}, steps: [{script: "true", assertions: [${name}: [${pair}]]}]}`,
    ),
  );
  const { stdout } = await new Project({ 's.yml': `testcases:\n${cases.join('\n')}\n` }).fails();
  for (const [name, verdicts] of Object.entries(table)) {
    assertHolds(stdout, ...verdicts.map((verdict, index) => `• ${name}${index} ${verdict}`));
  }
  assertHolds(stdout, 'xor: exactly one of these must hold, and 2 of 2 did', `fails  ${no}  (actual: 0)`);
});

test('xor means exactly one, not an odd number', async () => {
  const holds = 'result.code ShouldEqual 0';
  const { stdout } = await stepsFail(`- {script: "true", assertions: [xor: [${holds}, ${holds}, ${holds}]]}\n`);
  assertHolds(stdout, 'xor: exactly one of these must hold, and 3 of 3 did');
});

test('"not" does not pass on an assertion that cannot be judged', async () => {
  const { stdout } = await stepsFail('- {script: "true", assertions: [not: [result.systemout ShouldMatchRegex (]]}\n');
  assertHolds(stdout, 'invalid regular expression');
});

for (const [assertion, warning] of [
  ['result.systemoutjson.problmes ShouldBeEmpty', 'did you mean "result.systemoutjson.problems"?'],
  ['$.problmes ShouldBeEmpty', 'did you mean "$.problems"?'],
  ['reslut.systemerr ShouldBeEmpty', 'did you mean "result.systemerr"?'],
  ['result.systemout ShouldContainSubstring #1', 'there is no text to look for'],
  ['result.systemout ShouldBeGreaterThan 5', 'compared with 5 as text'],
  ['or: []', 'it always holds'],
]) {
  test(`"${assertion}" holds by accident, and says so`, async () => {
    const project = new Project({
      's.yml': suiteOf(`- script: echo '{"problems":[1]}'\n  assertions:\n  - ${assertion}\n`),
    });
    assertHolds((await project.passes()).stdout, warning, 's.yml:6:7');
    await project.fails(['--strict']);
  });
}

test('a timeout kills the whole process group, and the run goes on', async () => {
  const { project, stdout } = await stepsFail(`
    - script: sh -c 'echo $$ > pid; sleep 300' & echo started; wait
      timeout: 1
    - script: touch next`);
  assertHolds(stdout, 'timed out after 1 s', 's.yml:4:5');
  assert.ok(project.has('next'));
  await waitUntil(() => !isRunning(Number(project.read('pid'))));
});

for (const [signal, status] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const) {
  test(`${signal} stops the step, writes the report and exits ${status}`, async () => {
    const project = new Project({
      's.yml': `
        testcases:
        - {name: slow, steps: [{script: "echo $$ > tmp; mv tmp pid; sleep 300", retry: 5, expect_error: true}]}
        - {name: later, steps: [{script: touch later}]}`,
    });
    const { child, ended } = project.start(['run', '--output-dir=out']);
    await waitUntil(() => project.has('pid'));
    child.kill(signal);
    assert.equal((await ended).status, status);
    assertHolds(project.read('out/test_results_s.xml'), `interrupted by ${signal}`, '<skipped/>');
    assert.equal(project.has('later'), false);
    await waitUntil(() => !isRunning(Number(project.read('pid'))));
  });
}

test('a logical operator whose operands slipped out from under it is a mistake', async () => {
  const slipped = await stepsFail(`
    - script: exit 0
      assertions:
      - not:
      - result.code ShouldEqual 0`);
  assertHolds(slipped.output, '"not" needs a list of assertions', 's.yml:6:');
  const empty = await stepsFail('- {script: exit 1, assertions: [or: "{{.none}}"]}', {}, ['--var', 'none=']);
  assertHolds(empty.output, '"or" needs a list of assertions');
});

test('a variable may hold assertions as JSON text', async () => {
  const files = { 'v.yml': `checks: '["result.code ShouldEqual 1"]'` };
  await stepsPass('- {script: exit 1, assertions: {{.checks}}}', files, ['--var-from-file', 'v.yml']);
  const { stdout } = await stepsFail('- {script: exit 0, assertions: {{.checks}}}', files, [
    '--var-from-file',
    'v.yml',
  ]);
  assertHolds(stdout, 'expected  1');
});

test('a condition under skip is not taken for a reason, however it is spaced', async () => {
  const { output } = await stepsFail('- {script: exit 0}\n- {script: exit 1, skip: zone   ShouldEqual eu}');
  assertHolds(output, 'skip takes its conditions as a list');
});
