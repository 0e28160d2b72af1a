import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project, suiteOf } from '../support/krait.ts';
import { serve } from '../support/servers.ts';
import { answering, expectCases } from './support.ts';

const FLAWED = `
  openapi: 3.0.3
  paths:
    /sound: {get: {operationId: getSound, responses: {"200": {description: ok}}}}
    /dangling: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "#/components/schemas/Deep"}}}}}}}
    /file: {get: {responses: {"200": {$ref: "prats.yml#/Ok"}}}}
    /type: {get: {responses: {"200": {content: {application/json: {schema: {type: strng}}}}}}}
    /keyword: {get: {responses: {"200": {content: {application/json: {schema: {requird: [a]}}}}}}}
    /key: {get: {respones: {}}}
    /in: {get: {parameters: [{name: a, in: qeury}], responses: {"200": {}}}}
    /loop: {get: {responses: {"200": {$ref: "#/components/responses/Loop"}}}}
    /item: {$ref: "#/nowhere"}
    /broken: {get: {responses: {"200": {$ref: "broken.json"}}}}
    /one: {get: {operationId: twin, responses: {"200": {}}}}
    /two: {get: {operationId: twin, responses: {"200": {}}}}
  components:
    responses: {Loop: {$ref: "#/components/responses/Loop"}}
    schemas:
      User: {type: object}
      Deep: {properties: {user: {$ref: "#/components/schemas/Usr"}}}
`;
const FILES = { 'api.yml': FLAWED, 'parts.yml': 'Ok: {}', 'broken.json': '{\n"a": 1\n"b": 2}' };

function check(files: Record<string, string>, ...steps: object[]) {
  const written = steps.map((step) => `- ${JSON.stringify({ type: 'http', openapi: 'api.yml', ...step })}\n`);
  return new Project({ ...files, 's.yml': suiteOf(written.join('')) }).krait(['check', 's.yml', '--strict']);
}

test('a flaw gets its position and the nearest name, and blocks no other operation', async (t) => {
  await expectCases(t, FILES, {
    sound: [{ operation: 'getSound' }],
    byUrl: [{ url: '/sound' }],
    unknown: [{ operation: 'getSuond' }, 'api.yml has no operation "getSuond"; did you mean "getSound"?', 's.yml:'],
    dangling: [{ url: '/dangling' }, 'there is no "Usr"; did you mean "User"?', 'api.yml:19:'],
    file: [{ url: '/file' }, 'cannot read prats.yml', 'did you mean "parts.yml"?', 'api.yml:5:'],
    type: [{ url: '/type' }, 'unknown type "strng"; did you mean "string"?', 'api.yml:6:'],
    keyword: [{ url: '/keyword' }, 'did you mean "required"?'],
    key: [{ operation: 'GET /key' }, 'did you mean "responses"?'],
    location: [{ operation: 'GET /in' }, 'did you mean "query"?'],
    loop: [{ url: '/loop' }, 'leads back to itself'],
    item: [{ url: '/item' }, '#/nowhere leads nowhere', 'api.yml:11:'],
    broken: [{ url: '/broken' }, 'invalid JSON: comma expected', 'broken.json:3:1'],
    twin: [{ operation: 'twin' }, 'is also the id of GET /one', 'api.yml:14:'],
    excused: [{ operation: 'GET /type', expect_error: true }, 'unknown type'],
  });
});

test('a file that is no document says why', async (t) => {
  const files = { ...FILES, 'a.yml': 'opnapi: 3.0.0', 'b.yml': 'openapi: 4.0.0', 'c.yml': 'a: [', 'd.yml': '' };
  const using = (openapi: string) => ({ openapi, url: '/sound' });
  await expectCases(t, files, {
    missing: [using('apy.yml'), 'cannot read apy.yml', 'did you mean "api.yml"?', 's.yml:'],
    key: [using('a.yml'), 'did you mean "openapi"?', 'a.yml:1:'],
    version: [using('b.yml'), 'the version 4.0.0 is not supported', 'b.yml:1:10'],
    syntax: [using('c.yml'), 'invalid YAML', 'c.yml:1:'],
    empty: [using('d.yml'), 'not an OpenAPI document'],
  });
});

test('check finds the same without a request', async () => {
  assert.equal((await check(FILES, { operation: 'getSound' }, { url: '/sound' })).status, 0);
  const { status, output } = await check(
    FILES,
    { operation: 'getSuond' },
    { operation: 'GET /dangling' },
    { url: 'http://127.0.0.1:1/type?a' },
    { url: '/item' },
    { openapi: 'parts.yml' },
  );
  assert.equal(status, 2);
  assertHolds(
    output,
    '"getSound"?',
    's.yml:4:',
    '"User"?',
    'api.yml:19:',
    'unknown type',
    '#/nowhere',
    'not an OpenAPI',
  );
});

test('a $ref to a URL is fetched only when that is allowed, and never by check', async (t) => {
  const served = {
    '/user.yml': 'properties: {id: {$ref: id.yml}}',
    '/id.yml': 'type: integer',
    '/spy.yml': '$ref: file:///local.yml',
  };
  const fetched = [];
  const { url } = await serve(t, ({ url: path }, response) => {
    fetched.push(path);
    response.writeHead(served[path] ? 200 : 404).end(served[path]);
  });
  const path = (name: string) =>
    `  /${name}: {get: {responses: {"200": {content: {"*/*": {schema: {$ref: "${url}/${name}.yml"}}}}}}}\n`;
  const files = { 'api.yml': `openapi: 3.0.0\npaths:\n${['user', 'gone', 'spy'].map(path).join('')}` };
  await expectCases(t, files, { refused: [{ operation: 'GET /user' }, 'only with allow_remote_refs', 'api.yml:3:'] });
  assert.equal((await check(files, { operation: 'GET /user', allow_remote_refs: true })).status, 0);
  assertHolds((await check(files, { operation: 'GET /user' })).output, 'only with allow_remote_refs');
  assert.deepEqual(fetched, []);

  const allowed = (name: string, id: unknown) => ({
    url: `/${name}`,
    allow_remote_refs: true,
    ...answering({ body: { id } }),
  });
  await expectCases(t, files, {
    sound: [allowed('user', 1)],
    unsound: [allowed('user', 'x'), `(${url}/id.yml:1)`],
    gone: [allowed('gone', 1), 'the status is 404'],
    spy: [allowed('spy', 1), 'a fetched document may not refer to a file'],
  });
});

test('generate leaves out what has a flaw, and says so', async () => {
  const project = new Project(FILES);
  const { status, stdout, stderr } = await project.krait(['generate', 'api.yml']);
  assert.equal(status, 0);
  assertHolds(stdout, 'operation: getSound', 'operation: GET /two', '# No case for GET /type');
  assertHolds(stderr, 'warning: unknown type "strng"', 'api.yml:6:', 'no case for GET /type');
  const failed = await project.krait(['generate', 'broken.json']);
  assert.equal(failed.status, 2);
  assertHolds(failed.stderr, 'broken.json:3:1');
});

test('a guessed encoding and a duplicate key draw warnings, and a quoted example is still used', async () => {
  const parameter = '{name: n, in: query, required: true, schema: {type: integer}, example: "4711"}';
  const text = `openapi: 3.0.0\nx-by: Zoë\nx-by: Zoë\npaths: {/a: {get: {parameters: [${parameter}], responses: {"200": {}}}}}`;
  const project = new Project({
    'api.yml': Buffer.from(text, 'latin1'),
    's.yml': suiteOf('- {type: http, openapi: api.yml, operation: GET /a}\n'),
  });
  assertHolds((await project.krait(['check', 's.yml'])).output, 'api.yml is not UTF-8', 'api.yml:3:');
  assertHolds((await project.krait(['generate', 'api.yml', '--extended'])).output, 'api.yml is not UTF-8', ': 4711');
});

test('a pattern that backtracks without end is stopped', async (t) => {
  const api =
    'openapi: 3.0.0\npaths: {/a: {get: {responses: {"200": {content: {"*/*": {schema: {pattern: "^(a+)+$"}}}}}}}}';
  const answer = (text: string) => ({ url: '/a', ...answering({ body: JSON.stringify(text) }) });
  await expectCases(
    t,
    { 'api.yml': api },
    { endless: [answer(`${'a'.repeat(60)}!`), 'may backtrack'], later: [answer('aa')] },
  );
});

test('a schema without its key, and a dangling example, are flaws', async () => {
  const api = `openapi: 3.0.3
paths:
  /a: {get: {responses: {"200": {content: {application/json: {required: [a]}}}}}}
  /b: {get: {requestBody: {content: {application/json: {$ref: "#/paths"}}}, responses: {"200": {}}}}
  /c: {get: {parameters: [{name: n, in: query, type: integer}], responses: {"200": {}}}}
  /d: {get: {requestBody: {content: {"*/*": {examples: {one: {$ref: "#/nope"}}}}}, responses: {"200": {}}}}`;
  const { output } = await check({ 'api.yml': api }, ...[...'abcd'].map((path) => ({ operation: `GET /${path}` })));
  assertHolds(
    output,
    '"required" has no effect',
    '"$ref" has no effect',
    '"type" has no effect',
    '#/nope leads nowhere',
  );
  assertHolds(output, 'api.yml:3:', 'api.yml:4:', 'api.yml:5:', 'api.yml:6:');
});

test('a pointer may lead through a $ref, and a path may have operations beside one', async (t) => {
  const api = `openapi: 3.0.3
paths:
  /pet:
    $ref: "#/x-pet"
    post: {responses: {"200": {}}}
  /loop: {get: {responses: {"200": {$ref: "#/x-loop/a"}}}}
x-pet:
  parameters: [{name: n, in: query, schema: {type: integer}}]
  get: {responses: {"200": {content: {application/json: {schema: {$ref: "#/components/schemas/Pet"}}}}}}
x-loop: {$ref: "#/x-loop/b"}
components: {schemas: {$ref: schemas.yml}}`;
  const schemas = 'Pet: {discriminator: {propertyName: t}}\nCat: {allOf: [{$ref: "#/Pet"}, {required: [lives]}]}';
  await expectCases(
    t,
    { 'api.yml': api, 'schemas.yml': schemas },
    {
      through: [{ url: '/pet', ...answering({ body: { t: 'Cat' } }) }, '$.lives is required'],
      beside: [{ operation: 'POST /pet' }],
      inherited: [{ url: '/pet?n=x', method: 'POST' }, 'query n must be of type integer'],
      loop: [{ url: '/loop' }, 'leads back to itself'],
    },
  );
});
