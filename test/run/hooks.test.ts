import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { test } from 'node:test';
import { Resources } from '../../src/run/resources.ts';
import { assertHolds, assertLacks, isRunning, Project, waitUntil } from '../support/krait.ts';
import { serve, serveEcho } from '../support/servers.ts';

const log = (word: string, more = '') => `{script: 'echo ${word} >> "$HOME.log"${more}'}`;
const logOf = (project: Project) => project.read('home.log').trim().split('\n').join(' ');
const hooks = (name: string) =>
  ['before', 'before_each', 'after_each', 'after'].map((hook) => `${hook}: [${log(`${name}-${hook}`)}]\n`).join('');
const suite = (...steps: string[]) =>
  `testcases:\n${steps.map((step, n) => `- {name: c${n}, steps: [${step}]}\n`).join('')}`;
const casesIn = (project: Project) =>
  JSON.parse(project.read('r.json')).test_suites.flatMap(({ testcases }) =>
    testcases.map((c) => `${c.name} ${c.status}`),
  );

test('hooks nest, and those of a context run once for all its suites', async () => {
  const { project, stdout } = await new Project({
    '_context.yml': hooks('top'),
    'in/_context.yaml': hooks('in'),
    'in/a.yml': hooks('a') + suite(log('A')),
    'b.yml': suite(log('B')),
  }).passes(['in/a.yml', 'b.yml', '--strict']);
  const inner = 'in-before a-before top-before_each in-before_each a-before_each A a-after_each in-after_each';
  assert.equal(
    logOf(project),
    `top-before ${inner} top-after_each a-after in-after top-before_each B top-after_each top-after`,
  );
  assertHolds(stdout, '0 failed, 2 passed');
});

test('a context above the working directory is not read', async () => {
  const project = new Project({ '_context.yml': 'before: [{script: exit 1}]\n', 'in/s.yml': suite(log('A')) });
  await project.fails(['in']);
  const inside = await project.krait(['run'], {}, 'in');
  assert.equal(inside.status, 0, inside.output);
});

test('captures, variables, tags and secrets reach down, and a hook works in its own folder', async () => {
  const { stdout } = await new Project({
    '_context.yml': `
      vars: {zone: outer, where: "{{.zone}}", id: "{{randAlpha 9}}"}
      tags: [all]
      before:
      - script: cat token.txt; echo {{.id}} > id.txt
        vars: {token: {from: result.systemout}}
      before_each: [{script: test -e token.txt, vars: {fresh: {from: result.code}}}]
    `,
    'token.txt': 'top-secret-token',
    'in/s.yml': `
      vars: {zone: inner}
      secrets: [token]
      after: [{assertions: [c.own ShouldEqual 0, token ShouldNotBeEmpty]}]
      testcases:
      - name: c
        steps:
        - script: grep {{.id}} ../id.txt
          info: "{{.token}} {{.where}} {{.fresh}}"
          vars: {own: {from: result.code}}
    `,
  }).passes(['in', '--tag=all', '--strict', '-v']);
  assertHolds(stdout, '[info] __hidden__ inner 0');
  assertLacks(stdout, 'top-secret');
});

test('a failed before fails what it was to prepare, and after still runs', async () => {
  const { project, stdout } = await new Project({
    '_context.yml': `before: [{script: exit 7}, ${log('later')}]\nafter: [${log('after')}]\n`,
    'a.yml': hooks('a') + suite(log('A'), log('A')),
    'b.yml': suite(log('B')),
  }).fails(['--report=json:r.json', '--report=junit:r.xml']);
  assert.equal(logOf(project), 'after');
  assert.deepEqual(casesIn(project), ['c0 FAIL', 'c1 FAIL', 'c0 FAIL']);
  assert.equal(stdout.match(/exit status 7/g).length, 1);
  assertHolds(stdout, 'before (_context.yml) FAIL', 'not run, since before failed at _context.yml:1:10');
  assert.equal(project.read('r.xml').match(/exit status 7/g).length, 3);
});

test('a failed before_each fails its case, and a failed after the run', async () => {
  const { project } = await new Project({
    'a.yml': `before_each: [{script: exit 1}]\nafter_each: [${log('each')}]\n${suite(log('A'))}`,
    'b.yml': `after: [{script: exit 1}]\n${suite(log('B'))}`,
    'c.yml': `after_each: [{script: exit 1}]\n${suite(log('C'))}`,
    'in/_context.yml': 'after: [{script: exit 1}]\n',
    'in/d.yml': suite(log('D')),
  }).fails(['.', 'in', '--report=json:r.json']);
  assert.equal(logOf(project), 'each B C D');
  assert.deepEqual(casesIn(project), ['c0 FAIL', 'c0 PASS', 'after FAIL', 'c0 FAIL', 'c0 PASS', 'after FAIL']);
});

test('every step of a tear-down runs, whatever failed before it', async () => {
  const broken = '{script: exit 1, assertions: [result.code MustEqual 0]}';
  const { project } = await new Project({
    's.yml': `after_each: [${broken}, ${log('each')}]\nafter: [${broken}, ${log('after')}]\n${suite('{script: sleep 60, timeout: 100ms}', log('B'))}`,
  }).fails(['--stop-on-failure']);
  assert.equal(logOf(project), 'each after');
});

test('hooks do not make a skipped case pass, and do not run for nothing', async () => {
  const { project } = await new Project({
    'a.yml': `${hooks('a')}testcases: [{skip: true, steps: [${log('A')}]}]\n`,
    'b.yml': `before_each: [${log('each')}]\ntestcases: [{steps: [{skip: true, script: "true"}]}]\n`,
  }).fails();
  assert.equal(logOf(project), 'each');
});

for (const [signal, status] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const) {
  test(`after ${signal}, tear-down runs and the reports say so`, async () => {
    const project = new Project({
      '_context.yml': `after: [${log('context')}]\n`,
      'a.yml': `after_each: [${log('each')}]\nafter: [${log('after')}]\n${suite(log('A', '; sleep 60'), log('never'))}`,
      'b.yml': hooks('b') + suite(log('never')),
    });
    const { child, ended } = project.start(['run', '--report=json:r.json,junit:r.xml,tap:r.tap']);
    await waitUntil(() => project.has('home.log'));
    child.kill(signal);
    assert.equal((await ended).status, status);
    assert.equal(logOf(project), 'A each after context');
    assert.deepEqual(casesIn(project), ['c0 FAIL', 'c1 SKIP', 'c0 SKIP']);
    assert.equal(JSON.parse(project.read('r.json')).interrupted, true);
    assertHolds(project.read('r.xml'), `interrupted by ${signal}`, '<property name="interrupted"');
    assertHolds(project.read('r.tap'), '# The run was interrupted.');
  });
}

test('a second signal gives up tear-down, ends all processes and scripts, and still writes the reports', async () => {
  const waits = (file: string, more = '') => `{script: 'echo $$ > t; mv t ${file}; sleep 60'${more}}`;
  const project = new Project({
    's.yml': `before: [${waits('service', ', background: true, ready: {log: "^"}')}]\nafter: [${waits('after')}]\n${suite(`{script: "until test -e service; do sleep 0.02; done"}, ${waits('case')}`)}`,
  });
  mkdirSync(project.path('tmp'));
  const { child, ended } = project.start(['run', '--report=junit:r.xml'], { TMPDIR: project.path('tmp') });
  await waitUntil(() => project.has('case'));
  child.kill('SIGTERM');
  await waitUntil(() => project.has('after'));
  child.kill('SIGINT');
  assert.equal((await ended).status, 130);
  assertHolds(project.read('r.xml'), 'interrupted by SIGTERM', 'interrupted by a second SIGINT');
  assert.deepEqual(project.list('tmp'), []);
  await waitUntil(() => ['service', 'case', 'after'].every((file) => !isRunning(Number(project.read(file)))));
});

test('defaults merge deeply under steps, also inside user executors, and null removes', async (t) => {
  const { url, received } = await serveEcho(t);
  await new Project({
    '_context.yml': `defaults: {http: {base_url: "${url}/api/", headers: {X-A: context, X-B: context}, bodyfile: body.txt}}\n`,
    'body.txt': 'beside the context',
    'lib/ping.yml': 'executor: ping\nsteps: [{type: http, url: ping}]\n',
    'in/s.yml': `
      vars: {extra: {X-C: template}}
      defaults:
        http: {method: POST, headers: {X-B: suite}}
        exec: {env: {A: a}}
      testcases:
      - steps:
        - {type: http, url: /one, Headers: {X-C: step}}
        - {type: http, url: /two, method: PUT, headers: {x-a: null}, bodyfile: null}
        - {type: http, url: /three, headers: "{{.extra}}"}
        - {type: http, url: /four, headers: {{.extra}}}
        - type: ping
        - {script: test $A$B = ab, env: {B: b}}
    `,
  }).passes(['in', '--strict']);
  assert.deepEqual(
    received.map(({ method, url, headers, bytes }) =>
      [method, url, headers['x-a'], headers['x-b'], headers['x-c'], bytes].join(),
    ),
    [
      'POST,/api/one,context,suite,step,beside the context',
      'PUT,/api/two,,suite,,',
      'POST,/api/three,context,suite,template,beside the context',
      'POST,/api/four,context,suite,template,beside the context',
      'POST,/api/ping,context,suite,,beside the context',
    ],
  );
});

test('assertions in defaults come on top of own and default ones', async () => {
  const withStep = (step: string) =>
    new Project({ 's.yml': `defaults: {exec: {assertions: [result.systemerr ShouldBeEmpty]}}\n${suite(step)}` });
  await withStep('{script: echo}').passes();
  await withStep('{script: exit 1}').fails();
  await withStep('{script: echo a >&2, assertions: [result.code ShouldEqual 0]}').fails();
  await withStep('{script: echo a >&2, assertions: null}').passes();
});

test('mistakes in contexts and defaults are found before the run', async () => {
  const { stderr } = await new Project({
    '_context.yml': 'befor: []\nafter: {script: a}\ntestcases: []\n',
    's.yml': `defaults: {htpp: {}}\n${suite(log('A'))}`,
  }).fails();
  assertHolds(
    stderr,
    'after must be a list',
    'a context has no cases',
    'did you mean "http"?',
    'did you mean "before"?',
  );
});

test("each suite starts with the cookies of its context's login, and keeps its own to itself", async (t) => {
  const seen = [];
  const { url } = await serve(t, (request, response) => {
    seen.push(request.headers.cookie);
    response.setHeader('Set-Cookie', `${request.url.slice(1)}=1`).end();
  });
  await new Project({
    '_context.yml': `defaults: {http: {base_url: "${url}", cookies: true}}\nbefore: [{type: http, url: /login}]\n`,
    'a.yml': suite('{type: http, url: /a}', '{type: http, url: /a}'),
    'b.yml': suite('{type: http, url: /b}'),
  }).passes();
  assert.deepEqual(seen, [undefined, 'login=1', 'login=1; a=1', 'login=1']);
});

test('the request of a failed before is in the reports, once', async (t) => {
  const { url } = await serve(t, (_, response) => response.writeHead(503).end());
  const { project } = await new Project({
    's.yml': `before: [{type: http, url: "${url}"}]\n${suite(log('A'), log('B'))}`,
  }).fails(['--report=har:r.har']);
  const { entries } = JSON.parse(project.read('r.har')).log;
  assert.deepEqual(
    entries.map(({ response }) => response.status),
    [503],
  );
});

test('an app that never answers fails its steps, and tear-down and reports follow', async () => {
  const asks = '{type: http, app: app.mjs, url: /}';
  const { project, stdout } = await new Project({
    'app.mjs': 'export default (request, response) => {};\n',
    's.yml': `after: [${log('after')}]\n${suite(asks, asks, log('C'))}`,
  }).fails(['--report=json:r.json']);
  assertHolds(stdout, 'the step never ends');
  assert.equal(logOf(project), 'C after');
  assert.deepEqual(casesIn(project), ['c0 FAIL', 'c1 FAIL', 'c2 PASS']);
});

test('the TAP report of a run that is interrupted between two cases is no pass', async () => {
  const project = new Project({ 's.yml': `after: [{script: 'kill -TERM $PPID; sleep 0.2'}]\n${suite(log('A'))}` });
  assert.equal((await project.krait(['run', '--report=tap:r.tap'])).status, 143);
  assertHolds(project.read('r.tap'), '\nok 1', '\nBail out!');
});

test('before_each may have more steps than a call has arguments', async () => {
  const project = new Project({ 's.yml': `before_each: [{range: 150000, info: ""}]\n${suite(log('A'))}` });
  await project.passes();
});

test('what never closes draws a warning, and the rest is still closed', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const resources = new Resources();
  const close = t.mock.fn();
  await resources.get('sound', { scope: 'run', open: () => 1, close });
  await resources.get('stuck', { scope: 'run', open: () => 2, close: () => new Promise(() => {}) });
  const closing = resources.close();
  await new Promise(setImmediate);
  t.mock.timers.tick(30_000);
  assert.deepEqual(
    (await closing).map(({ message }) => message),
    ['clean-up failed: it did not end within 30 s'],
  );
  assert.equal(close.mock.callCount(), 1);
});
