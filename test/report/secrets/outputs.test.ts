import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { type TestContext, test } from 'node:test';
import { run } from '../../../dist/index.js';
import { assertHolds, assertLacks, KRAIT, Project } from '../../support/krait.ts';
import { echoing, serve } from '../../support/servers.ts';

/** The short ones can only be hidden by position. The long ones come up again without a name. */
const CREDENTIALS = {
  bearer: 'q1q-bear',
  proxy: 'q2q-prox',
  sentCookie: 'q3q-sent',
  setCookie: 'q4q-set',
  apiKey: 'q5q-key',
  basic: 'q6q-basic',
  query: 'q7q-query',
  json: 'q8q-json',
  form: 'q9q-form',
  part: 'q10q-part',
  script: 'q11q-script',
  expected: 'q12q-want',
  actual: 'q13q-got',
  url: 'q14q-url',
  mocked: 'q17q-mock',
  issued: 'q15q.Issued_Earlier-0123456789',
  captured: 'q16qCapturedEarlier0123456789',
};
const BASIC = Buffer.from(`ann:${CREDENTIALS.basic}`).toString('base64');
const DECLARED = 'declared-walrus';

const PUBLISHED = ['junit', 'jenkins', 'tap', 'html', 'har', 'jsonl'];
const reportFlags = (formats: string[]) => formats.map((format) => `--report=${format}:r.${format}`);

async function createProject(t: TestContext): Promise<Project> {
  const c = CREDENTIALS;
  const { url } = await serve(t, (request, response) => {
    if (request.url !== '/login') return request.url === '/echo' ? echoing()(request, response) : response.end('no');
    response.setHeader('Content-Type', 'application/json');
    response.setHeader('Set-Cookie', `sid=${c.setCookie}; Path=/; HttpOnly`);
    response.end(JSON.stringify({ access_token: c.issued, refresh_token: c.actual, token_type: 'Bearer' }));
  });
  const refused = 'assertions: [result.statuscode ShouldEqual 201]';
  return new Project({
    'issued.txt': c.issued,
    'captured.txt': c.captured,
    's.yml': `
      vars: {word: ${DECLARED}}
      secrets: [word]
      testcases:
      - name: signs in
        steps:
        - {type: http, url: "${url}/login", cookies: true}
        - {script: cat captured.txt, vars: {session_token: {from: result.systemout}}}
      - name: echoes
        steps: [{script: "cat issued.txt captured.txt; echo {{.word}}; false"}]
      - name: headers
        steps:
        - type: http
          url: ${url}/echo
          cookies: true
          headers:
            Authorization: Bearer ${c.bearer}
            Proxy-Authorization: Basic ${c.proxy}
            Cookie: own=${c.sentCookie}
            X-Api-Key: ${c.apiKey}
          ${refused}
      - name: basic
        steps: [{type: http, url: "${url}/echo", basic_auth_user: ann, basic_auth_password: ${c.basic}, ${refused}}]
      - name: fields
        steps:
        - {type: http, url: "${url}/?access_token=${c.query}&next_page_token=page-two", ${refused}}
        - {type: http, url: "${url.replace('//', `//ann:${c.url}@`)}", ${refused}}
        - {type: http, method: POST, url: "${url}/echo", json: {password: ${c.json}}, ${refused}}
        - {type: http, method: POST, url: "${url}/echo", form: {client_secret: ${c.form}}, ${refused}}
        - {type: http, method: POST, url: "${url}/echo", multipart_form: {password: ${c.part}}, ${refused}}
        - script: "false -H 'Authorization: Bearer ${c.script}'"
      - name: compares
        steps:
        - type: http
          url: ${url}/login
          assertions:
          - result.bodyjson.refresh_token ShouldEqual ${c.expected}
          - result.bodyjson.refresh_token ShouldStartWith ${c.expected}
          - result.bodyjson.absent ShouldNotBeEmpty
          - result.headers.Set-Cookie ShouldContainSubstring Secure
          - result.bodyjson ShouldMatchJSON: {refresh_token: ${c.expected}}
          - result.bodyjson.refresh_token ShouldMatchSchema: {type: number}
          - result.bodyjson.refresh_token.part ShouldEqual 1
          - or: [result.bodyjson.refresh_token ShouldBeEmpty]
      - name: mocks
        steps:
        - type: mock
          service: bank
          mocks: [{request: {path: /, headers: {Authorization: Bearer ${c.mocked}}}, response: {status: 200}}]
          vars: {bank: {from: result.url}}
        - {type: http, url: "{{.bank}}/?api_key=${c.query}", trace: true, headers: {Authorization: Bearer ${c.bearer}}}
        - {type: mock, service: bank, action: verify}
        - {type: calls, timeout: 100ms, expect: [{service: bank, request: {headers: {Authorization: Bearer ${c.mocked}}}}]}`,
  });
}

function assertHidesAll(output: string, name: string): void {
  const shown = [...Object.values(CREDENTIALS), BASIC, DECLARED].filter((value) => output.includes(value));
  const lines = shown.map((value) =>
    output.slice(Math.max(0, output.indexOf(value) - 100), output.indexOf(value) + 50),
  );
  assert.deepEqual(lines, [], `${name} shows credentials`);
  assert.match(output, /__hidden__/, `${name} holds nothing that was hidden`);
}

function assertKeepsUndeclared(output: string): void {
  assertHolds(output, ...Object.values(CREDENTIALS));
  assertLacks(output, DECLARED);
}

test('no output that CI publishes holds a credential, from a run or from a merge', async (t) => {
  const project = await createProject(t);
  const flags = [...reportFlags(PUBLISHED), '--report=github'];
  const assertAllHide = (output: string, summary: string) => {
    assertHolds(output, '::error');
    assertHidesAll(output, 'the console');
    for (const name of [summary, ...PUBLISHED.map((format) => `r.${format}`)]) assertHidesAll(project.read(name), name);
  };

  const { output } = await project.fails([...flags, '--report=json:kept.json'], { GITHUB_STEP_SUMMARY: 'run.md' });
  assertAllHide(output, 'run.md');
  assertHolds(output, 'Bearer __hidden__', 'sid=__hidden__; Path=/; HttpOnly', '"token_type":"Bearer"', 'page-two');
  assertKeepsUndeclared(project.read('kept.json'));

  const merged = await project.krait(['merge', 'kept.json', ...flags], { GITHUB_STEP_SUMMARY: 'merge.md' });
  assertAllHide(merged.output, 'merge.md');
});

test('a run without reports hides the credentials that earlier steps saw', async (t) => {
  assertHidesAll((await (await createProject(t)).fails()).output, 'the console');
});

test('--show-credentials shows them, and still no declared secret', async (t) => {
  const project = await createProject(t);
  const { output } = await project.fails(['--show-credentials', ...reportFlags(['html', 'junit'])]);
  for (const shown of [output, project.read('r.html'), project.read('r.junit')]) assertKeepsUndeclared(shown);
});

test('yaml, dumps and the result of the library keep them', async (t) => {
  const project = await createProject(t);
  await project.fails(['-vv', '--output-dir=out', '--report=yaml:r.yaml']);
  const dumps = project.list('out').filter((name) => name.endsWith('.dump.json'));
  assertKeepsUndeclared(project.read('r.yaml'));
  assertKeepsUndeclared(dumps.map((name) => project.read(`out/${name}`)).join(''));
  assertKeepsUndeclared(JSON.stringify(await run({ paths: ['s.yml'], cwd: project.folder })));
});

test('a terminal shows them', { skip: process.platform !== 'linux' }, async (t) => {
  const project = await createProject(t);
  const { stdout } = spawn('script', ['-qc', `"${process.execPath}" "${KRAIT}" run`, '/dev/null'], {
    cwd: project.folder,
    env: { PATH: process.env.PATH, HOME: project.folder, NO_COLOR: '1' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  assertKeepsUndeclared(await text(stdout));
});

test('a run that cannot start hides them in its code frames', async () => {
  const project = new Project({ 's.yml': 'testcases: [{steps: [{type: htp, headers: {X-Api-Key: q1q}}]}]\n' });
  assertHolds((await project.fails()).output, '{X-Api-Key: __hidden__}');
  assertHolds((await project.fails(['--show-credentials'])).output, '{X-Api-Key: q1q}');
});
