import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { SeededRandom } from '../../src/support/seeded-random.ts';
import { assertHolds, assertLacks, KRAIT, Project } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

const suiteOf = (...steps: string[]) =>
  `testcases:\n${steps.map((step, n) => `- {name: c${n}, steps: [${step}]}\n`).join('')}`;
const reportOf = (project: Project, name = 'r.json') => JSON.parse(project.read(name));

/** Answers once `count` requests are waiting together, and keeps the largest number that ever were. */
async function meetingPoint(t, count: number) {
  const state = { waiting: [], most: 0 };
  const { url } = await serve(t, (_, response) => {
    state.most = Math.max(state.most, state.waiting.push(response));
    if (state.waiting.length === count) setTimeout(() => state.waiting.splice(0).map((one) => one.end()), 100);
  });
  return { state, url, step: `{type: http, url: "${url}", timeout: 20}` };
}

test('--jobs overlaps suites and parallel cases, up to its limit, and keeps the output in order', async (t) => {
  const { step, state } = await meetingPoint(t, 3);
  const files = Object.fromEntries([...'abcdef'].map((name) => [`${name}.yml`, suiteOf(step, step)]));
  const project = new Project({ ...files, 'p/p.yml': `parallel: true\n${suiteOf(...Array(6).fill(step))}` });
  const { stdout } = await project.passes(['--jobs=3', '--report=json:r.json']);
  assertHolds(stdout, [...'abcdef'].map((name) => ` •  (${name}.yml)\n \t• c0 PASS\n \t• c1 PASS\n`).join(''));
  assert.deepEqual(
    reportOf(project).test_suites.map(({ filename }) => filename),
    Object.keys(files),
  );
  assertHolds(
    (await project.passes(['p', '--jobs=3'])).stdout,
    [0, 1, 2, 3, 4, 5].map((n) => ` \t• c${n} PASS\n`).join(''),
  );
  assert.equal(state.most, 3);
  assertLacks(stdout, '\r');
});

test('an exclusive suite runs beside no other', async () => {
  const busy = (name: string) => suiteOf(`{script: "touch ${name}.busy; sleep 0.3; rm ${name}.busy"}`);
  const lonely = suiteOf('{script: "sleep 0.1; ! ls *.busy"}');
  const files = { 'a.yml': busy('a'), 'c.yml': busy('c') };
  await new Project({ ...files, 'b.yml': `exclusive: true\n${lonely}` }).passes(['--jobs=3']);
  await new Project({ 'a.yml': suiteOf('{script: "touch a.busy"}'), 'b.yml': `exclusive: true\n${lonely}` }).fails([
    '--jobs=3',
  ]);
});

test("the cases of a parallel suite never see each other's captures, and after sees all", async () => {
  const capture = '{script: echo 1, vars: {id: {from: result.systemout}}}';
  const project = new Project({
    's.yml': `parallel: true\nafter: [{assertions: [c0.id ShouldEqual 1]}]\n${suiteOf(capture, '{script: "echo {{.c0.id}}"}')}`,
  });
  assertHolds((await project.fails()).stdout, "do not see each other's captures", '1 failed, 1 passed');
});

test('a terminal shows progress', { skip: process.platform !== 'linux' }, () => {
  const project = new Project({ 's.yml': suiteOf('{script: "true"}', '{script: exit 1}') });
  const { stdout } = spawnSync('script', ['-qc', `"${process.execPath}" "${KRAIT}" run`, '/dev/null'], {
    cwd: project.folder,
    env: { PATH: process.env.PATH, HOME: project.folder, NO_COLOR: '1' },
    encoding: 'utf8',
  });
  assertHolds(stdout, ' 1/2 cases  s.yml\r', ' 2/2 cases, 1 failed  s.yml\r');
  assert.match(stdout, /final status: FAIL\r\n$/);
});

const sized = (steps: number) => suiteOf(Array(steps).fill('{info: a}').join(', '));

test('shards are balanced by steps, whatever the order, and an empty one passes', async () => {
  const project = new Project({ 'a.yml': sized(6), 'b.yml': sized(3), 'c.yml': sized(2), 'd.yml': sized(1) });
  const filesOf = async (...args: string[]) =>
    (await project.krait(['run', '--list', ...args])).stdout.match(/\w(?=\.yml)/g).join('');
  assert.deepEqual([await filesOf('--shard=1/2'), await filesOf('--shard=2/2')], ['a', 'bcd']);
  assert.equal(await filesOf('--shard=2/2', 'd.yml', './c.yml', 'b.yml', 'a.yml'), 'dcb');
  await project.passes(['--shard=5/5']);
  for (const shard of ['0/2', '3/2', 'one']) assertHolds((await project.fails([`--shard=${shard}`])).stderr, 'from 1');
  assertHolds((await project.fails(['--jobs=0'])).stderr, '--jobs must be a number from 1, or auto');
});

test('a shard of skipped cases passes only if another has work', async () => {
  const skipped = 'testcases: [{skip: true}]\n';
  await new Project({ 'a.yml': sized(2), 'b.yml': skipped }).passes(['--shard=2/2']);
  await new Project({ 'a.yml': skipped, 'b.yml': skipped }).fails(['--shard=2/2']);
});

test('merge joins shards in the given order, and refuses what is not the whole run', async () => {
  const project = new Project({
    'a.yml': sized(1),
    'b.yml': suiteOf('{script: exit 1}, {info: a}'),
    'c.yml': sized(1),
    'x.json': '{"version": 1}',
  });
  for (const index of [1, 2]) await project.krait(['run', `--shard=${index}/2`, `--report=json:out/${index}.json`]);
  await project.krait(['run', 'a.yml', 'c.yml', '--shard=2/2', '--report=json:other.json']);

  const merged = await project.krait([
    'merge',
    'out/*.json',
    '--report=json:r.json',
    '--report=junit',
    '--report=tap',
    '--report=yaml',
  ]);
  assert.equal(merged.status, 2);
  assertHolds(merged.stdout, 'exit status 1', '1 failed, 2 passed');
  assert.deepEqual(
    reportOf(project).test_suites.map(({ filename }) => filename),
    ['a.yml', 'b.yml', 'c.yml'],
  );
  assertHolds(project.read('test_results.xml'), 'tests="3"', '<failure', 'file="b.yml"', 'line="2"');
  assertHolds(project.read('test_results.tap'), '1..3', 'not ok 2');

  const refusals = {
    'out/2.json': 'shard 1/2 is missing',
    'out/1.json out/2.json out/2.json': 'shard 2/2 is given twice',
    'out/1.json other.json': 'not shards of one run',
    'r.json r.json': 'a.yml is given twice',
    'x.json': 'x.json is damaged',
    'a.yml': 'a.yml is not valid JSON',
  };
  for (const [files, cause] of Object.entries(refusals)) {
    const { status, stderr } = await project.krait(['merge', ...files.split(' '), '--report=json:no.json']);
    assert.deepEqual([status, stderr.includes(cause), project.has('no.json')], [2, true, false], stderr);
  }
});

test('merge opens a report that is larger than a suite may be', async () => {
  const project = new Project({ 's.yml': suiteOf('{script: head -c 34000000 /dev/zero | tr "\\0" a}') });
  await project.passes(['--report=json:r.json']);
  assert.ok(project.read('r.json').length > 32 * 2 ** 20);
  const merged = await project.krait(['merge', 'r.json']);
  assert.equal(merged.status, 0, merged.output);
});

/** Suites that draw random values in every place they can, pass them on, and fail on some. */
function randomProject(random: SeededRandom, url: string): Project {
  const below = (limit: number) => Math.floor(random.next() * limit);
  const pick = (...options: string[]) => options[below(options.length)];
  const value = () =>
    pick(
      '{{randNumeric 2}}',
      '{{fake `number.int` 99}}',
      '{{.shared}}',
      '{{.own}}',
      '{{.prepared}}',
      '{{.value | default `1`}}',
    );
  const step = () => {
    const action = pick(`type: http, url: "${url}/${value()}"`, `type: echo, text: "${value()}"`);
    const extra = pick('', '', 'range: 2, ', 'retry: 1, ', 'when: [own ShouldBeLessThan 70], ');
    return `{${action}, ${extra}assertions: [result.body ShouldBeLessThan 85], vars: {v${below(3)}: {from: result.body}}}`;
  };
  const testCase = (_, n: number) =>
    `- {name: c${n}, ${pick('', 'range: [3, 90], ', 'vars: {own: "{{randNumeric 2}}"}, ')}steps: [${step()}, ${step()}]}\n`;
  const suite = () =>
    `vars: {own: "{{randNumeric 2}}"}\n${pick('', 'parallel: true\n', 'parallel: true\n', 'exclusive: true\n')}` +
    `${pick('', `before_each: [${step()}]\n`, `after: [${step()}]\n`)}testcases:\n${Array.from({ length: 1 + below(4) }, testCase).join('')}`;
  return new Project({
    '_context.yml':
      'vars: {shared: "{{randNumeric 2}}"}\nbefore: [{type: echo, text: "{{randNumeric 2}}", vars: {prepared: {from: result.body}}}]\n',
    'lib/echo.yml': `executor: echo\ninput: {text: ""}\nsteps: [{type: http, url: "${url}/{{.input.text}}{{randNumeric 1}}"}]\noutput: {body: "{{.result.body | trunc 2}}"}\n`,
    ...Object.fromEntries(Array.from({ length: 7 }, (_, n) => [`s${n}.yml`, suite()])),
  });
}

for (const seed of [1, 2, 3]) {
  test(`verdicts and captures depend on neither --jobs nor --shard (seed ${seed})`, async (t) => {
    const { url } = await serve(t, (request, response) =>
      setTimeout(() => response.end(request.url.slice(1)), Math.random() * 8),
    );
    const project = randomProject(new SeededRandom({ value: seed, isUsed: false }), url);
    const run = (name: string, ...args: string[]) =>
      project.krait(['run', `--seed=${seed}`, `--report=json:${name}.json`, ...args]);
    const outcomeOf = (name: string) =>
      reportOf(project, `${name}.json`).test_suites.map(({ filename, computed_vars: captures, testcases }) => ({
        filename,
        captures,
        cases: testcases.map(({ name, status, results }) => [
          name,
          status,
          results?.map((step) => [step.status, step.computedVars?.['result.body']]),
        ]),
      }));

    await run('serial');
    await run('jobs', '--jobs=5');
    for (const index of [1, 2, 3]) await run(`shard${index}`, `--shard=${index}/3`, `--jobs=${index}`);
    await project.krait(['merge', 'shard*.json', '--report=json:merged.json']);
    await run('reseeded', '--seed=99');

    const serial = outcomeOf('serial');
    assertHolds(JSON.stringify(serial), 'PASS', 'FAIL', 'c0.v');
    assert.deepEqual(outcomeOf('jobs'), serial);
    assert.deepEqual(outcomeOf('merged'), serial);
    assert.notDeepEqual(outcomeOf('reseeded'), serial);
  });
}

test('suites past the first 10,000 cases are checked, selected and run like the others', async () => {
  const project = new Project({
    'a.yml': `testcases:\n${'- name: filler\n'.repeat(10_000)}`,
    'lib/greet.yml': 'executor: greet\nsteps: [{script: echo hello, scirpt: x}]\n',
    'z.yml': `
      testcases:
      - {name: left out, steps: [{script: exit 1}]}
      - {name: passes, tags: late, steps: [{type: greet}, {script: "test {{.venom.testsuite.totalSteps}} = 4"}]}
      - {name: fails, tags: late, steps: [{script: exit 3}]}
    `,
  });
  const { stdout } = await project.fails(['--tag=late']);
  assertHolds(stdout, 'passes PASS', 'unknown key "scirpt"', '--> z.yml:4:', '1 failed, 1 passed');
});
