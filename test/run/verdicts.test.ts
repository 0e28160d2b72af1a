import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const DATA = { 'd.json': '{"count": 200, "userId": 7, "list": [1], "result": {"queries": 200}}' };
const reading = (...assertions: string[]) => `- {type: readfile, path: d.json, assertions: [${assertions}]}\n`;
const HOLDS = 'none ShouldNotExist';
const FAILS = 'none ShouldExist';
const BROKEN = 'none ShouldMatchRegex (';
const FAILING_STEP = `{assertions: [${FAILS}]}`;
const infoIn = (stdout: string) => [...stdout.matchAll(/\[info\] (.*)/g)].map(([, text]) => text).join(' ');

test('a logical operator that fails lists the verdict of each operand', async () => {
  const nested = `{not: [${FAILS}]}`;
  const { stdout } = await stepsFail(`
    - assertions:
      - and: [${nested}, none ShouldMatchJSON: [1]]
      - or: [${FAILS}]
      - not: [${HOLDS}]
  `);
  assertHolds(
    stdout,
    'and: all of these must hold, and 1 of 2 did',
    `holds  {"not":["${FAILS}"]}\n`,
    'fails  {"none ShouldMatchJSON":[1]}  (actual: (absent: undefined variable "none"))',
    'or: at least one of these must hold',
    'not: none of these must hold',
  );
  await stepsPass(`- assertions: [and: [${HOLDS}, ${HOLDS}]]\n`);
});

test('only or can hold beside a broken operand, and then it warns', async () => {
  const { stdout } = await new Project({ 's.yml': suiteOf(`- assertions: [or: [${BROKEN}, ${HOLDS}]]\n`) }).passes();
  assertHolds(stdout, 'warning: ShouldMatchRegex: invalid regular expression', `the assertion reads: ${BROKEN}`);
  await stepsFail(`- assertions: [xor: [${BROKEN}, ${HOLDS}]]\n`);
});

test('a surplus argument fails, with a hint only where quotes would help', async () => {
  const outputOf = async (assertion: string) => (await stepsFail(`- assertions: [${assertion}]\n`)).stdout;
  assertHolds(await outputOf('none ShouldNotStartWith a b'), 'takes 1 argument, got 2; put quotes around');
  assertHolds(await outputOf('none ShouldBeNil a'), 'takes 0 arguments, got 1\n');
  assertHolds(await outputOf('none ShouldBeBetween 1'), 'takes 2 arguments, got 1\n');
  assertHolds(await outputOf('none ShouldBeIn'), 'takes at least 1 argument, got 0\n');
});

test('another letter case serves to find a value, and never to deny its absence', async () => {
  await stepsPass(
    reading('result.contentjson.userid ShouldEqual 7', 'result.contentjson.count ShouldBeIn: [200]'),
    DATA,
  );
  const { stdout } = await new Project({
    's.yml': suiteOf(reading('result.contentjson.userid ShouldBeNil')),
    ...DATA,
  }).passes();
  assertHolds(stdout, 'the assertion holds, but result.contentjson.userid does not exist', 'userId"?');
});

test('a path that leads nowhere gets the hint that fits it', async () => {
  const steps = `${reading('$.lits ShouldExist', 'word ShouldExist')}- assertions: [wrod ShouldExist]\n`;
  const { stdout } = await stepsFail(steps, DATA, ['--var=word=a']);
  assertHolds(stdout, 'did you mean "$.list"?', 'check the variable "word" in a step without a type', 'mean "word"?');
});

test('only what the runner measured insists on a number beside it', async () => {
  const data = ['result.contentjson.count', 'result.contentjson.result.queries', '$.count'];
  await stepsPass(reading(...data.map((path) => `${path} ShouldNotEqual many`)), DATA);
  for (const path of ['result.timeseconds', 'result.contentjson.list.__Len__']) {
    await stepsFail(reading(`${path} ShouldNotEqual many`), DATA);
  }
});

test("a user executor's output is compared as text, and its JSON twin as data", async () => {
  const files = { 'lib/give.yml': 'executor: give\noutput: {list: [1, 2], flag: "true"}\n' };
  await stepsPass(
    `- {type: give, assertions: [result.list ShouldStartWith: "[1,", result.listjson ShouldEqual: [1, 2], result.flagjson ShouldEqual True]}\n`,
    files,
  );
  await stepsFail('- {type: give, assertions: [result.listjson ShouldStartWith: "[1,"]}\n', files);
});

test('JSONPath reads the previous payload in a step without a type, and the whole result where there is none', () =>
  stepsPass(
    `${reading('$.count ShouldEqual 200')}- assertions: [$.userId ShouldEqual 7]\n- {script: echo text, assertions: [$.systemout ShouldEqual text]}\n`,
    DATA,
  ));

test('only the default assertion is called so, and shared ones come on top', async () => {
  const { stdout } = await new Project({
    's.yml': `defaults: {readfile: {assertions: [result.content ShouldEqual a]}}\n${suiteOf('- {type: readfile, path: gone}\n')}`,
  }).fails();
  assert.match(stdout, /result.err ShouldBeEmpty.*this is the default assertion.*result.content ShouldEqual a/s);
  assert.equal(stdout.match(/this is the default assertion/g).length, 1);
});

test('expect_error takes an error in the result, and a failed Must inside a user executor', async () => {
  const files = { 'lib/refuse.yml': `executor: refuse\nsteps: [{assertions: [${FAILS}, none MustExist]}]\n` };
  const steps = `
    - {type: readfile, path: gone, expect_error: true}
    - {type: refuse, expect_error: true, assertions: [result.err ShouldMatchRegex Exist\\nnone]}
  `;
  await stepsPass(steps, files);
  await stepsFail('- {type: readfile, path: s.yml, expect_error: true}\n');
});

test('a Must ends a range and a case, and a plain failure in a user executor ends neither', async () => {
  const { stdout } = await stepsFail(
    `
    - {type: stumble}
    - {range: 3, info: "{{.index}}@{{.venom.teststep.number}}", assertions: [index MustEqual 0]}
    - info: never
    `,
    { 'lib/stumble.yml': `executor: stumble\nsteps: [${FAILING_STEP}, {info: inside}]\n` },
  );
  assert.equal(infoIn(stdout), 'inside 0@2 1@2');
  assertHolds(stdout, '1 later step not run');
});

test('set-up ends at a failure, and tear-down goes on, but not inside its user executors', async () => {
  const { stdout } = await new Project({
    'lib/clean.yml': `executor: clean\nsteps: [${FAILING_STEP}, {info: soft}, {assertions: [none MustExist]}, {info: no}]\n`,
    's.yml': `
      before_each: [${FAILING_STEP}, {info: no}]
      after_each: [{type: clean}, {assertions: [none MustExist]}, {info: last}]
      testcases: [{steps: [{info: no}]}]
    `,
  }).fails();
  assert.equal(infoIn(stdout), 'soft last');
});

test('cases are counted over all suites, and hooks alone make no pass', async () => {
  const cases = `[{skip: later}, {when: [${FAILS}], steps: [{info: a}]}, {steps: [{skip: true}]}, {steps: [${FAILING_STEP}]}]`;
  const suite = `before_each: [{info: a}]\ntestcases: ${cases}\n`;
  assertHolds((await new Project({ 'a.yml': suite, 'b.yml': suite }).fails()).stdout, '2 failed, 0 passed, 6 skipped');
});

test('a failure says how often it was tried, and why not more often', async () => {
  const outputOf = async (keys: string) => (await stepsFail(`- {assertions: [${FAILS}], ${keys}}\n`)).stdout;
  assertLacks(await outputOf('retry: 0'), 'attempt');
  assertHolds(await outputOf('retry: 2'), 'failed after 3 attempts');
  assertHolds(
    await outputOf(`retry: 2, retry_if: [${FAILS}, none ShouldBeTrue]`),
    `retry_if: ${FAILS} does not hold; none ShouldBeTrue does not hold, so it stops after 1 attempt`,
  );
});

test('a step that could not run is retried whatever retry_if says', async () => {
  const { stdout } = await stepsFail(`- {script: sleep 5, timeout: 10ms, retry: 1, retry_if: [${FAILS}]}\n`);
  assertHolds(stdout, 'timed out after 0.01 s', 'failed after 2 attempts');
});

test('under --strict a warning is a failed step of its own', async () => {
  const { stdout } = await stepsFail('- info: "{{.none}}"\n', {}, ['--strict']);
  assertHolds(stdout, '• warnings FAIL', '--strict makes this a failure');
});
