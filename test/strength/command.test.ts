import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project } from '../support/krait.ts';
import { getting, measure, projectOf } from './support.ts';

const OK = 'result.statuscode ShouldEqual 200';

test('the console lists the weakest steps within a screen, and the verdicts stay', async () => {
  const wide = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`field${n}`, n]));
  const steps = Array.from({ length: 12 }, (_, index) => getting(wide(index === 5 ? 80 : 1), [OK]));
  const broken = getting({ a: 1 }, ['$.a ShouldEqual 2']);
  const { stdout } = await projectOf({ ...steps, broken }).fails(['s.yml', '--strength', '--strict']);
  const summary = stdout.slice(stdout.indexOf('Strength'));
  assertHolds(summary, 'Strength  4% (12 of 285 changes noticed)\n\n  s.yml:7  GET / → 200   1 of 81 fields checked');
  assertHolds(summary, 'unchecked  field0, field1', 'and 8 more steps', '1 failed, 12 passed');
  assertHolds(summary, 'add        - result.bodyjson ShouldMatchJSON: { field0: 0 }');
  assert.ok(summary.split('\n').length <= 24, summary);
});

test('a suggestion passes when it is pasted, and holds no id, time or secret', async () => {
  const body = {
    ...{ total: 42, id: 7, createdAt: 'yesterday', day: '2024-02-29', token: 'abc', note: 'swordfish', 'a: b': 'x #y' },
    ...{ tags: ['a', 'b'], none: null, empty: [], late: 'opensesame' },
    items: [
      { price: 1, unit: 'kg' },
      { price: 2, unit: 'kg' },
    ],
  };
  const step = getting(body, [], { vars: { late: { from: 'result.bodyjson.late', regex: '(.*)' } } });
  const suite = { vars: { word: 'swordfish' }, secrets: ['word', 'late'] };
  const steps = { a: { ...step, vars: undefined }, b: step };
  const { of, stdout } = await measure(projectOf(steps, suite), '--show-credentials');
  const pattern = of.a.suggestions[1];
  assertHolds(pattern, 'total: 42', 'id: { $is: number }', 'createdAt: { $is: string }', 'tags: ["a", "b"]');
  assertHolds(pattern, 'items: { $every: { price: { $is: number }, unit: "kg" } }');
  assertLacks(pattern + stdout, 'abc', 'swordfish', 'opensesame', '2024', 'hidden');

  const keys = Object.entries(steps.a).flatMap(([key, value]) =>
    value && key !== 'assertions' ? `    ${key}: ${JSON.stringify(value)}\n` : [],
  );
  const pasted = of.a.suggestions.map((line) => `    - ${line}\n`);
  const text = `testcases:\n- name: a\n  steps:\n  -\n${keys.join('')}    assertions:\n${pasted.join('')}`;
  const again = await measure(projectOf({}, {}, { 's.yml': text }), '--strict');
  assert.deepEqual(again.of.a.unchecked, []);
});

test('a suggestion has no value that stands beside the name of a credential, and is never empty', async () => {
  const body = { hash: ['password', 'pw1'], row: { key: 'api_key', text: 'pw2' }, password_hash: 'pw3', size: 3 };
  const steps = {
    named: getting(body, [OK]),
    secretKey: getting({ by: { swordfish: 1 } }, [OK]),
    lines: getting('a\nb', [OK], {}, 'text/plain'),
  };
  const { of } = await measure(projectOf(steps, { vars: { word: 'swordfish' }, secrets: ['word'] }));
  assertHolds(of.named.suggestions[0], 'size: 3');
  assertLacks(of.named.suggestions[0], 'pw1', 'pw2', 'pw3');
  assert.deepEqual([of.secretKey.suggestions, of.lines.suggestions], [[], ['result.body ShouldNotBeBlank']]);
});

test('--min-strength fails a run that is too weak or has no judged step, and defaults can ignore fields', async () => {
  const steps = { a: getting({ a: 1 }, [OK]) };
  const { stdout } = await projectOf(steps).fails(['s.yml', '--min-strength=25.1']);
  assertHolds(stdout, 'The strength of 25% is below the minimum of 25.1%.');
  await projectOf(steps, { defaults: { http: { strength_ignore: 'a' } } }).passes(['s.yml', '--min-strength=100']);
  const none = await projectOf({ a: { script: 'true' } }).fails(['s.yml'], { VENOM_MIN_STRENGTH: '1' });
  assertHolds(none.stdout, 'no step was judged');
  const wrong = await projectOf({ a: { script: 'true', strength_ignore: { a: 1 } } }).fails(['s.yml']);
  assertHolds(wrong.output, 'strength_ignore', 's.yml:2:');
});

test('merge adds shards up and applies their minimum', async () => {
  const suite = (assertion: string) => `testcases:\n- steps:\n  - {script: echo a, assertions: [${assertion}]}\n`;
  const project = new Project({
    'a.yml': suite('result.code ShouldEqual 0'),
    'b.yml': suite('result.systemout ShouldEqual a'),
  });
  const first = await project.passes(['--shard=1/2', '--min-strength=90', '--report=jsonl:1.jsonl']);
  assertHolds(first.stdout, 'The minimum strength of 90% is left to krait merge.');
  await project.passes(['--shard=2/2', '--strength', '--report=json:2.json']);

  const merged = await project.krait(['merge', '1.jsonl', '2.json', '--report=json:all.json']);
  assert.equal(merged.status, 2);
  assertHolds(merged.stdout, '50% (3 of 6 changes noticed)', 'a.yml:3  echo a', 'below the minimum of 90%');
  const { status, strength } = JSON.parse(project.read('all.json'));
  assert.deepEqual([status, strength], ['FAIL', { percent: 50, changes: 6, noticed: 3, minimum: 90 }]);
  assert.equal((await project.krait(['merge', '1.jsonl', '2.json', '--min-strength=50'])).status, 0);

  await project.passes(['--shard=2/2', '--report=json:2.json']);
  assertLacks(project.read('2.json'), '"strength"');
  assertHolds((await project.krait(['merge', '1.jsonl', '2.json'])).output, '2.json is from a run without --strength');
});

test('without the flag, none of it is loaded', async () => {
  const project = projectOf({ a: getting({ a: 1 }, [OK]) });
  const loadsStrength = async (folder: string, ...flags: string[]) => {
    await project.passes(['s.yml', '--report=json', ...flags], { NODE_V8_COVERAGE: project.path(folder) });
    const scripts = project.list(folder).flatMap((name) => JSON.parse(project.read(`${folder}/${name}`)).result);
    return scripts.some(({ functions }) => functions.some(({ functionName }) => functionName === 'surveyFields'));
  };
  assert.deepEqual([await loadsStrength('off'), await loadsStrength('on', '--strength')], [false, true]);
});
