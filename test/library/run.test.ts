import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { registerTests, run } from 'krait-runner';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';
import { closedPort } from '../support/servers.ts';

const statusesIn = (report) => report.test_suites.flatMap(({ testcases }) => testcases.map(({ status }) => status));

test('run takes files, objects, an app and plugins, and returns the report', async () => {
  const { folder: cwd } = new Project({ 's.yml': suiteOf('- assertions: [user.id ShouldEqual 7]\n') });
  const steps = [
    {
      type: 'http',
      url: '/{{.user.id}}',
      headers: '{{.headers}}',
      assertions: ['result.body ShouldBePath "{{.raw}}"'],
    },
    { script: 'exit 1' },
  ];
  let output = '';
  const report = await run({
    cwd,
    paths: ['s.yml'],
    suites: [{ name: 'built', testcases: steps.map((step) => ({ steps: [step] })) }],
    app: (request, response) => response.end(request.url + request.headers.a),
    plugins: [{ assertions: { ShouldBePath: (body, raw) => body === '/7b' && raw === '{{.user.id}}' } }],
    vars: { user: { id: 7 }, headers: { A: 'b' }, raw: '{{.user.id}}' },
    jobs: 2,
    write: (text) => {
      output += text;
    },
  });
  assert.deepEqual([report.status, ...statusesIn(report)], ['FAIL', 'PASS', 'PASS', 'FAIL']);
  assertHolds(output, 'suite-1.json:', 'final status: FAIL');
  assert.equal(process.exitCode, undefined);
});

test('two runs in one process do not see each other', async () => {
  const { folder: cwd } = new Project();
  const suites = [{ testcases: [{ steps: [{ script: 'sleep 0.1' }, { assertions: ['a ShouldEqual {{mine}}'] }] }] }];
  const runs = [1, 2].map((a) => run({ cwd, suites, vars: { a }, plugins: [{ helpers: { mine: () => a } }] }));
  assert.deepEqual((await Promise.all(runs)).flatMap(statusesIn), ['PASS', 'PASS']);
});

test('a run that cannot start throws, and a signal interrupts one', async () => {
  const { folder: cwd } = new Project({ 's.yml': suiteOf('- type: htpp\n') });
  await assert.rejects(run({ cwd }), /unknown step type "htpp"\n.*s\.yml:4:11/);
  await assert.rejects(run({ cwd, job: 2 }), /did you mean "jobs"/);
  await assert.rejects(run('s.yml'), /must be an object/);
  await assert.rejects(run({ cwd, suites: { testcases: [] } }), /"suites" must be a list/);
  await assert.rejects(run({ cwd, jobs: -1 }), /jobs must be a number from 1/);
  const suites = [{ testcases: [{ steps: [{ script: 'sleep 60' }] }] }];
  const report = await run({ cwd, suites, signal: AbortSignal.timeout(200) });
  assert.deepEqual([report.status, report.interrupted], ['FAIL', true]);
});

/** A project that has Krait and this repository's packages installed. */
function installed(files: Record<string, string>): Project {
  const project = new Project({ 'package.json': '{"type": "module"}', ...files });
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/krait-runner'));
  for (const name of ['vitest', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`));
  return project;
}

function node(project: Project, ...args: string[]) {
  const env = { PATH: process.env.PATH, HOME: project.folder, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project.folder, env, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

const SUITE = `
  name: Shop
  after: [{script: echo after >> log}]
  testcases:
  - {name: slow, steps: [{script: sleep 2.1, info: '{{fake "person.firstName"}}'}]}
  - {name: breaks, steps: [{type: readfile, path: s.yml, assertions: [$..name ShouldMatchSnapshot a]}, {type: http, url: 'http://127.0.0.1:${await closedPort()}'}]}
  - {name: later, skip: true}
`;
const bin = (path: string) => join(ROOT, 'node_modules', path);
const FRAMEWORKS = {
  'node:test': {
    imports: "import { describe, it } from 'node:test';",
    args: ['--test-reporter=tap', 'a.test.js'],
    totals: /pass 2\n# fail 1\n.*\n# skipped 1/,
  },
  Vitest: {
    imports: "import { describe, it } from 'vitest';",
    args: [bin('vitest/vitest.mjs'), 'run'],
    totals: /1 failed \| 2 passed \| 1 skipped/,
  },
  Jest: {
    imports: '',
    args: ['--experimental-vm-modules', bin('jest/bin/jest.js'), '--no-cache', '--transform={}'],
    totals: /1 failed, 1 skipped, 2 passed/,
  },
  Mocha: { imports: '', args: [bin('mocha/bin/mocha.js'), 'a.test.js'], totals: /2 passing.*\s+1 pending\s+1 failing/ },
};

for (const [name, { imports, args, totals }] of Object.entries(FRAMEWORKS)) {
  test(`the bridge registers each case with ${name}`, () => {
    const project = installed({
      's.yml': SUITE,
      'a.test.js': `${imports}\nimport { registerTests } from 'krait-runner';\nawait registerTests({ describe, it }, { paths: ['s.yml'] });\n`,
    });
    const { status, output } = node(project, ...args);
    assert.match(output, totals);
    assertHolds(output, 's.yml:5:', '--update-snapshots writes it', 'connection refused');
    assert.deepEqual([status, project.read('log')], [1, 'after\n']);
  });
}

test('registerTests says what its first argument must be', async () => {
  for (const wrong of [undefined, { paths: ['s.yml'] }, { describe() {}, test }]) {
    await assert.rejects(registerTests(wrong), /must be the test framework's \{ describe, it \}/);
  }
});

test('the types accept a sound plugin and refuse a wrong one', () => {
  const check = (run: string) => {
    const project = installed({
      'a.ts': `
        import { describe, it } from 'node:test';
        import { defineExecutor, type JsonReport, type Plugin, registerTests, run } from 'krait-runner';
        const double = defineExecutor<{ n: number }>({ name: 'double', run: ${run} });
        const plugin: Plugin = { executors: [double], assertions: { ShouldBeOdd: (n: number) => n % 2 === 1 } };
        export const report: JsonReport = await run({ plugins: [plugin], jobs: 'auto' });
        await registerTests({ describe, it });
      `,
    });
    return node(
      project,
      bin('typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      'a.ts',
    );
  };
  assert.deepEqual(check('({ n }, { workdir }) => ({ twice: n * 2, workdir })'), { status: 0, output: '' });
  assertHolds(check('({ m }) => ({ m })').output, "Property 'm' does not exist");
});

test('the heavy fields of the result are computed when read, and are ordinary data then', async () => {
  const { folder: cwd } = new Project();
  let calls = 0;
  const report = await run({
    cwd,
    suites: [{ vars: { costly: '{{counted}}' }, testcases: [{ steps: [{ script: 'echo [7]' }] }] }],
    plugins: [{ helpers: { counted: () => `call ${++calls}` } }],
  });
  const [step] = report.test_suites[0].testcases[0].results;
  assert.equal(typeof Object.getOwnPropertyDescriptor(step, 'computedVars').get, 'function');
  assert.equal(step.computedVars['result.systemoutjson.systemoutjson0'], 7);
  assert.equal(step.inputVars, step.inputVars);
  assert.equal(step.inputVars.costly, 'call 1');
  step.raw = 'changed';
  assert.deepEqual(JSON.parse(JSON.stringify(report)), structuredClone(report));
  assert.equal(step.raw, 'changed');
});
