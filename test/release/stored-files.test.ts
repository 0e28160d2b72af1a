import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHolds, assertLacks } from '../support/krait.ts';
import { fieldsInReport } from './names.ts';
import { copyOfReleased, missingFrom, RELEASED, readJson, SURFACE } from './support.ts';

const stored = (name: string) => readJson(join(RELEASED, `reports/${name}.json`));

const verdictsIn = (report) =>
  report.test_suites.flatMap(({ testcases }) => testcases.map(({ name, status }) => `${name} ${status}`));

/** `actual` without the keys that `expected` lacks, since a later release may add fields. */
function withoutAdditions(actual, expected) {
  if (!(actual instanceof Object && expected instanceof Object)) return actual;
  if (Array.isArray(actual)) return actual.map((item, index) => withoutAdditions(item, expected[index]));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, withoutAdditions(actual[key], expected[key])]));
}

const assertKeeps = (actual, expected) => assert.deepEqual(withoutAdditions(actual, expected), expected);

async function merge(...args: string[]) {
  const ending = await copyOfReleased('reports').krait(['merge', ...args]);
  assert.deepEqual([ending.status, ending.stderr], [2, '']);
  assertHolds(ending.stdout, '2 failed, 3 passed, 1 skipped');
  return ending.project;
}

test('a stored report opens whole', async () => {
  const project = await merge('whole.json', '--report=json:merged.json');
  // Merging works the duration out anew, from the start and the end.
  const { duration: _, ...whole } = stored('whole');
  assertKeeps(readJson(project.path('merged.json')), whole);
});

test('stored shards merge into their run', async () => {
  const project = await merge('shard-2.json', 'shard-1.json', '--report=json:merged.json');
  const suites = [...stored('shard-1').test_suites, ...stored('shard-2').test_suites];
  const { status, seed, coverage } = stored('whole');
  assertKeeps(readJson(project.path('merged.json')), {
    status,
    seed,
    coverage,
    test_suites: suites.sort((a, b) => a.position - b.position),
  });
});

test('a stored report is written in every format', async () => {
  const project = await merge('whole.json', ...SURFACE.runFormats.map((name) => `--report=${name}:as-${name}`));
  for (const name of SURFACE.runFormats) assert.match(project.read(`as-${name}`), /expects.+another.+total/, name);
});

test('a run writes a report for each suite in every format', async () => {
  const project = copyOfReleased('shop');
  for (const name of SURFACE.suiteFormats) {
    await project.passes(['greetings.yml', '--output-dir=out', `--format=${name}`]);
    assertHolds(project.read(`out/test_results_greetings.${name}`), 'calls-a-user-executor');
  }
});

test('the stored suites get the verdicts that they got, in a report with every field that it had', async () => {
  const args = ['orders.yml', 'greetings.yml', '--seed=1', '--min-coverage=50', '--shard=1/1', '--report=json'];
  const { project } = await copyOfReleased('shop').fails(args);
  const report = readJson(project.path('test_results.json'));
  assert.equal(report.version, 1);
  assert.deepEqual(verdictsIn(report), verdictsIn(stored('whole')));
  assert.deepEqual(missingFrom(fieldsInReport(report), SURFACE.reportFields), []);
  assertLacks(project.read('test_results.json'), 'open-sesame');
});

test('stored snapshots match, and changed ones do not', async () => {
  const { project } = await copyOfReleased('snapshots').passes(['suite.yml', '--strict']);
  for (const name of project.list('golden')) writeFileSync(project.path(`golden/${name}`), '{}');
  assertHolds((await project.fails(['suite.yml'])).stdout, '3 failed, 0 passed');
});

test('a query as a whole is what it was', () => copyOfReleased('queries').passes(['suite.yml', '--strict']));
