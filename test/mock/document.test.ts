import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project, stepsFail, stepsPass, waitUntil } from '../support/krait.ts';
import { startMock } from './support.ts';

const FILES = {
  'api.yml': `
    openapi: 3.0.3
    servers: [{url: /v1}]
    paths:
      /charges/{id}:
        post:
          operationId: charge
          parameters:
          - {name: id, in: path, required: true, schema: {type: integer}}
          - {name: dry, in: query, schema: {type: boolean}}
          requestBody:
            required: true
            content:
              application/json: {schema: &charge {type: object, required: [amount], properties: {amount: {type: integer}}}}
              multipart/form-data: {schema: *charge}
          responses:
            "201":
              description: made
              headers:
                Location: {required: true, schema: {type: string, example: /charges/1}}
                X-Left: {required: true, schema: {type: integer, minimum: 5}}
              content:
                application/x-www-form-urlencoded: {example: {state: a b}}`,
};
const START = '- {type: mock, service: a, openapi: api.yml, vars: {a: {from: result.url}}}';
const post = (path: string, body: string) =>
  `- {type: http, method: POST, url: "{{.a}}/v1/charges/${path}", ${body}, assertions: [result.statuscode ShouldMatchStatus 2xx]}`;

test('a mock keeps to its document, and verify accepts requests that do', () =>
  stepsPass(
    `
    ${START}
    - type: http
      base_url: "{{.a}}/v1"
      openapi: api.yml
      operation: charge
      assertions: [result.headers.Location ShouldEqual /charges/1, result.body ShouldEqual state=a%20b]
    ${post('1?dry=true', 'multipart_form: {amount: "3"}')}
    - {type: mock, service: a, action: verify}`,
    FILES,
  ));

test('verify fails on each request that breaks the document, whichever mock answered it', async () => {
  const { output } = await stepsFail(
    `
    ${START}
    - {type: mock, service: a, mocks: [{request: {path: /v1/charges/2}, response: {}}]}
    ${post('x?dry=maybe', 'json: {amount: 1}')}
    ${post('2', 'json: {amout: 1}')}
    ${post('3', 'multipart_form: {amount: ten}')}
    - {type: mock, service: a, action: verify}`,
    FILES,
  );
  assertHolds(output, 'path id must be', 'query dry must be', '$.amount must be', 'api.yml:');
  for (const target of ['x?dry=maybe', '2', '3'])
    assertHolds(output, `${target}: the request breaks the contract of charge`);
});

test('krait mock serves a document, behind written mocks', async (t) => {
  const written = '[{request: {path: /v1/charges/2}, response: {status: 402}}]';
  const { ask, admin } = await startMock(t, ['m.yml', 'api.yml'], { ...FILES, 'm.yml': written });
  const charge = (id: number, body: string) =>
    ask(`/v1/charges/${id}`, { method: 'POST', body, headers: { 'Content-Type': 'application/json' } });
  const isClean = async () => (await admin('POST', '/sessions/verify')).json.history.verified;
  assert.equal((await charge(1, '{"amount":1}')).headers.get('Location'), '/charges/1');
  assert.equal((await charge(2, '{"amount":1}')).status, 402);
  assert.equal(await isClean(), true);
  await charge(1, '{}');
  assert.equal(await isClean(), false);

  const { output, status } = await new Project({ 'api.yml': 'openapi: 9.0.0\npaths: {}\n' }).krait(['mock', 'api.yml']);
  assertHolds(output, 'the version 9.0.0 is not supported', 'api.yml:1:10');
  assert.equal(status, 2);
});

test('krait mock warns once of a legacy code page, in a file and in a request', async (t) => {
  const document = Buffer.from('openapi: 3.0.3\ninfo: {title: café}\npaths: {}\n', 'latin1');
  const { child, ended } = new Project({ 'api.yml': document }).start([
    'mock',
    'api.yml',
    '--port=0',
    '--admin-port=0',
  ]);
  t.after(() => child.kill() && ended);
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  await waitUntil(() => output.includes('admin  '));
  assert.equal(output.match(/api.yml is not UTF-8/g).length, 1);

  const body = Buffer.from('- response: {body: café}', 'latin1');
  const answer = await fetch(`${/admin +(\S+)/.exec(output)[1]}/mocks`, { method: 'POST', body });
  assertHolds(await answer.text(), 'line 1, column 23: the body is not UTF-8');
});
