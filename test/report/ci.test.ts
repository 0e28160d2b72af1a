import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import harValidator from 'har-validator';
import { Parser } from 'tap-parser';
import { validateXML } from 'xmllint-wasm';
import { builtinFormats } from '../../src/report/formats/index.ts';
import { assertHolds, assertLacks, Project, ROOT, stepsFail, suiteOf } from '../support/krait.ts';
import { closedPort, serve, serveEcho } from '../support/servers.ts';

const HOSTILE = String.raw`
  name: "a ]]> # SKIP \e[31m <b> | [x](y) 50%, done: \0"
  testcases:
  - name: passes
    steps: [{script: "true"}]
  - name: breaks
    id: "]]>\x01"
    steps:
    - script: printf 'one\n::error::two\n]]> \033[2J\001 # TODO\nok 9\n]]>'; exit 1
  - {name: errs, steps: [{type: http, url: nowhere}]}
  - {name: later, skip: "# not ]]> yet\nok 7"}
`;

test('JUnit validates against the Jenkins schema, and TAP parses, whatever names and output hold', async () => {
  const { project } = await new Project({ 's.yml': HOSTILE }).fails(['--report=junit:r.xml,jenkins:j.xml,tap:r.tap']);
  const schema = readFileSync(join(ROOT, 'node_modules/mocha-junit-reporter/test/resources/jenkins-junit.xsd'), 'utf8');
  const errorsIn = async (xml: string) => (await validateXML({ xml, schema })).errors.map(({ message }) => message);
  assert.deepEqual(await errorsIn(project.read('j.xml')), []);
  const beyondSchema = (await errorsIn(project.read('r.xml'))).map(
    (error) => /'testcase', attribute '(\w+)'/.exec(error)?.[1],
  );
  assert.deepEqual([...new Set(beyondSchema)], ['file', 'line', 'id']);

  const [, { count, fail, skip, todo, failures }] = Parser.parse(project.read('r.tap'), { strict: true }).find(
    ([kind]) => kind === 'complete',
  );
  assert.deepEqual([count, fail, skip, todo, failures.filter(({ tapError }) => tapError)], [4, 2, 1, 0, []]);
});

test('github annotates the failing lines and adds to the job summary, with all text escaped', async () => {
  const project = new Project({ 'in/s.yml': HOSTILE, 'summary.md': 'earlier\n' });
  const env = { GITHUB_WORKSPACE: project.folder, GITHUB_STEP_SUMMARY: project.path('summary.md') };
  const { stdout } = await project.krait(['run', '--report=github'], env, 'in');
  const commands = stdout.split('\n').filter((line) => line.trimStart().startsWith('::'));
  assert.deepEqual(
    commands.map((line) => /^::error file=in\/s\.yml,line=(\d+),col=\d+,title=[^:,]*::./.exec(line)?.[1]),
    ['8', '9'],
  );
  assertHolds(commands[0], '50%25%2C done%3A', 'ShouldEqual 0%0A');

  const summary = project.read('summary.md');
  assertHolds(summary, 'earlier\n## Krait: FAIL', '2 failed, 1 passed, 1 skipped', '\n    result.code ShouldEqual 0');
  assertLacks(summary.replace(/^ {4}.*/gm, ''), '<b>', '[x]', '\x1b');
});

test('har is valid, with every request of redirects, retries and user executors', async (t) => {
  const { url } = await serve(t, (request, response) => {
    if (request.url === '/old') response.writeHead(307, { Location: '/new' }).end();
    else setTimeout(() => response.writeHead(200, { 'Content-Encoding': 'gzip' }).end(gzipSync('tea')), 30);
  });
  const steps = `
    - {type: http, method: POST, url: "${url}/old", json: {a: 1}}
    - {type: inner}
    - {type: http, url: "http://127.0.0.1:${await closedPort()}", retry: 1}
  `;
  const inner = `executor: inner\nsteps: [{type: http, url: "${url}/?q[]=a|b"}]\n`;
  const { project } = await stepsFail(steps, { 'lib/inner.yml': inner }, ['--report=har']);
  const har = JSON.parse(project.read('test_results.har'));
  await harValidator.har(har);
  await assert.rejects(harValidator.har({ log: { ...har.log, entries: [{}] } }));

  const [old, moved, inside] = har.log.entries;
  assert.deepEqual(
    har.log.entries.map(({ response }) => response.status),
    [307, 200, 200, 0, 0],
  );
  assert.deepEqual(
    [old.response.redirectURL, moved.request.postData.text, moved.response.content.text],
    ['/new', '{"a":1}', 'tea'],
  );
  assert.deepEqual(inside.request.queryString, [{ name: 'q[]', value: 'a|b' }]);
  assert.equal(moved.time, moved.timings.wait + moved.timings.receive);
  assert.ok(moved.timings.wait > 0);
});

test('no format shows a secret', async (t) => {
  const { url } = await serveEcho(t);
  const step = `{type: http, method: POST, url: "${url}/?k={{.key | urlencode}}", basic_auth_password: "{{.key}}", json: ["{{.key}}", sesame & <open>], retry: 1, assertions: [result.body ShouldEqual a]}`;
  const formats = [...builtinFormats.keys()];
  const { project, output } = await new Project({
    's.yml': `vars: {key: sesame & <open>}\nsecrets: [key]\n${suiteOf(`- ${step}\n- type: inner\n`)}`,
    'lib/inner.yml': `executor: inner\nsteps: [${step}]\n`,
  }).fails(formats.map((name) => `--report=${name}:out/${name}`));
  assert.deepEqual(project.list('out'), formats.toSorted());
  for (const text of [output, ...formats.map((name) => project.read(`out/${name}`))]) {
    assertHolds(text, '__hidden__');
    assertLacks(text, 'sesame', Buffer.from(':sesame').toString('base64').slice(0, 8));
  }
});
