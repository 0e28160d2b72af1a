import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { type TestContext, test } from 'node:test';
import { registerTests } from 'krait-runner';
import { assertHolds, assertLacks, Project, suiteOf } from '../support/krait.ts';
import { closedPort, serve } from '../support/servers.ts';

const API = `
  openapi: 3.0.0
  info: {title: Letters}
  paths:
    /a: {get: {operationId: getA, responses: {"200": {}, 4XX: {}}}}
    /b: {get: {responses: {"200": {}}}}
    /c: {get: {operationId: getC, responses: {"200": {}}}}
    /d: {get: {responses: {"200": {}}}}
`;

async function letters(t: TestContext): Promise<Project> {
  const { url } = await serve(t, (request, response) =>
    response.writeHead(Number(request.url.split('?')[1] ?? 200)).end(),
  );
  return new Project({
    'api/api.yml': API,
    '_context.yml': `defaults: {http: {base_url: "${url}", openapi: api/api.yml}}`,
    'one.yml': suiteOf(`
      - {type: http, operation: getA, range: 2}
      - {type: http, operation: getC, skip: true}
      - {type: http, operation: getC, base_url: "http://127.0.0.1:${await closedPort()}", expect_error: true}
    `),
    'two.yml': suiteOf(`
      - {type: http, url: /b}
      - {type: http, url: "/a?500", validate: none, assertions: [result.statuscode ShouldEqual 500]}
    `),
  });
}

test('coverage counts the calls that were answered', async (t) => {
  const project = await letters(t);
  const { stdout } = await project.passes(['--jobs=2', '--report=json:report.json']);
  assertHolds(
    stdout,
    'api/api.yml: 2 of 4 operations (50%), 2 of 5 statuses',
    'not called  GET /c (getC)',
    'GET /a → 4XX',
  );
  const { documents, ...totals } = JSON.parse(project.read('report.json')).coverage;
  assert.deepEqual(totals, { percent: 50, operations: { hit: 2, total: 4 }, statuses: { hit: 2, total: 5 } });
  assert.deepEqual(documents[0].operations[0], {
    name: 'GET /a',
    id: 'getA',
    calls: 3,
    statuses: [
      { status: '200', calls: 2, documented: true },
      { status: '4XX', calls: 0, documented: true },
      { status: '500', calls: 1, documented: false },
    ],
  });
});

test('the minimum comes from the flag, .venomrc or the environment', async (t) => {
  const project = await letters(t);
  assertHolds(
    (await project.fails(['--min-coverage=50.1'])).stdout,
    'The coverage of 50% is below the minimum of 50.1%',
  );
  await project.fails([], { VENOM_MIN_COVERAGE: '51' });
  writeFileSync(project.path('.venomrc'), 'min_coverage: 51');
  await project.fails();
  await project.passes(['--min-coverage=50']);
  assertHolds((await project.fails(['--min-coverage=101'])).stderr, '--min-coverage must be <= 100');
});

test('a minimum is not met by using no document', async () => {
  const project = new Project({ 's.yml': suiteOf('- script: "true"\n') });
  assertLacks((await project.passes()).stdout, 'overage');
  assertHolds((await project.fails(['--min-coverage=1'])).stdout, 'no step used an OpenAPI document');
});

test('a shard leaves the minimum to merge, which adds the calls up', async (t) => {
  const project = await letters(t);
  for (const index of [1, 2]) {
    const { stdout } = await project.passes([`--shard=${index}/2`, '--min-coverage=75', `--report=json:${index}.json`]);
    assertHolds(stdout, 'is left to krait merge');
  }
  await project.passes(['--report=json:whole.json', '--min-coverage=50']);
  const merge = (flags: string[], env = {}) => project.krait(['merge', '1.json', '2.json', ...flags], env);
  const short = await merge([]);
  assert.equal(short.status, 2);
  assertHolds(short.stdout, '2 of 4 operations', 'below the minimum of 75%');
  assert.equal((await merge([], { VENOM_MIN_COVERAGE: '10' })).status, 0);
  assert.equal((await merge(['--min-coverage=50', '--report=json:merged.json'])).status, 0);
  assert.deepEqual(JSON.parse(project.read('merged.json')).coverage, JSON.parse(project.read('whole.json')).coverage);

  writeFileSync(project.path('1.json'), project.read('1.json').replace('"calls": 0', '"calls": "none"'));
  assertHolds((await merge([])).stderr, '1.json is damaged');
});

test('under a test framework the minimum is a test of its own', async (t) => {
  const { folder } = await letters(t);
  const coverageTest = async (minCoverage: number) => {
    const bodies = new Map();
    const it = Object.assign((name: string, body: unknown) => bodies.set(name, body), { skip() {} });
    await registerTests({ describe: (_, body) => body(), it }, { cwd: folder, env: { HOME: folder }, minCoverage });
    await bodies.get('(coverage)')();
  };
  await coverageTest(50);
  await assert.rejects(coverageTest(51), /below the minimum of 51%/);
});
