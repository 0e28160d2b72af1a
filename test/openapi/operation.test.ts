import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exampleResponses } from '../../src/openapi/examples.ts';
import { loadDocument } from '../../src/openapi/load.ts';
import { assertHolds, Project, stepsFail, stepsPass } from '../support/krait.ts';
import { serveEcho } from '../support/servers.ts';
import { answering, errorsByCase, expectCases, projectWith } from './support.ts';

const API = `
  openapi: 3.0.3
  servers: [{url: /v1}]
  paths:
    /teams/{team}/users:
      post:
        operationId: createUser
        parameters:
          - {name: team, in: path, required: true, schema: {type: string}, example: red}
          - {name: X-Tenant, in: header, required: true, schema: {type: string, format: uuid}}
          - {name: session, in: cookie, required: true, schema: {type: string, pattern: '^s\\d{3}$'}}
          - {name: notify, in: query, schema: {type: boolean}}
        requestBody:
          required: true
          content:
            application/vnd.shop+json:
              schema:
                required: [id, email, address, pet]
                properties:
                  id: {type: integer, readOnly: true}
                  email: {type: string, format: email}
                  score: {type: number, minimum: 0, maximum: 1, exclusiveMaximum: true, nullable: true}
                  address:
                    required: [city, zip]
                    properties: {city: {type: string, example: Lyon}, zip: {type: integer, multipleOf: 7, minimum: 500}}
                  pet:
                    oneOf: [{$ref: "#/components/schemas/Cat"}, {$ref: "#/components/schemas/Dog"}]
                    discriminator: {propertyName: kind}
        responses: {"201": {description: made}, "400": {description: bad}}
    /notes:
      put:
        operationId: putNote
        requestBody:
          content:
            application/json:
              schema: {required: [n], properties: {n: {type: integer}, id: {readOnly: true}}}
              examples: {wrong: {value: {n: x}}, right: {value: {n: 9007199254740993, id: 1}}}
        responses: {2XX: {content: {application/json: {schema: {required: [n], properties: {n: {enum: [4]}}}}}}}
    /xml:
      post:
        requestBody: {required: true, content: {application/xml: {schema: {type: object}}}}
        responses: {"303": {description: see other}}
  components:
    schemas:
      Cat: {required: [kind, lives], properties: {kind: {type: string}, lives: {type: integer}}}
      Dog: {required: [kind, bark], properties: {kind: {type: string}, bark: {type: boolean}}}
`;
const create = (more = {}, status = 201) => ({ operation: 'createUser', ...answering({ status }), ...more });

test('an operation supplies the request, and the step is merged over it', async (t) => {
  const refused = { assertions: ['result.statuscode ShouldEqual 400'] };
  const withoutTenant = { headers: { ...answering({ status: 400 }).headers, 'x-tenant': null } };
  const json = { email: 'a@b.example', score: null, address: { zip: 700 }, pet: { kind: 'Dog', bark: true } };
  const { received } = await expectCases(
    t,
    { 'api.yml': API },
    {
      plain: [create()],
      merged: [create({ path_parameters: { team: 'a/b c?' }, json: { address: { zip: 504 }, pet: { kind: 'Dog' } } })],
      removed: [create({ json: { address: { city: null } }, ...withoutTenant, ...refused })],
      all: [create({ fake: 'all' })],
      none: [create({ fake: 'none', path_parameters: { team: '..' }, json, validate: 'none' })],
      example: [{ operation: 'putNote', ...answering({ status: 202, body: { n: 4 } }) }],
      raw: [{ operation: 'POST /xml', body: '<a/>', ...answering({ status: 303, headers: { Location: '/' } }) }],
      status: [create({}, 400), 'result.statuscode ShouldEqual 201', 'this is the default assertion'],
      unmade: [{ operation: 'POST /xml' }, 'cannot make up a body of the type application/xml'],
      pathless: [create({ fake: 'none' }), 'createUser needs the path parameter "team"'],
      pathSlip: [create({ path_parameters: { taem: 1 } }), 'no path parameter "taem"; did you mean "team"?'],
      querySlip: [create({ query_parameters: { notfy: true } }), 'did you mean "notify"?'],
      address: [create({ url: '/x' }), 'leave out "url"'],
      hostless: [create({ base_url: null }), 'api.yml names no host'],
    },
  );
  const [plain, merged, removed, all, none, example, raw] = received;
  const sent = ({ body }) => JSON.parse(body);
  assert.deepEqual([plain.method, plain.url], ['POST', '/v1/teams/red/users']);
  assert.equal(plain.headers['content-type'], 'application/vnd.shop+json');
  assert.match(plain.headers.cookie, /^session=s\d{3}$/);
  assert.deepEqual(Object.keys(sent(plain)), ['email', 'address', 'pet']);
  assert.equal(merged.url, '/v1/teams/a%2Fb%20c%3F/users');
  assert.deepEqual(sent(merged).address, { city: 'Lyon', zip: 504 });
  assert.deepEqual(Object.keys(sent(merged).pet), ['kind', 'bark']);
  assert.deepEqual([Object.keys(sent(removed).address), removed.headers['x-tenant']], [['zip'], undefined]);
  assert.ok('score' in sent(all) && all.url.includes('?notify='));
  assert.deepEqual([none.url, sent(none), none.headers.cookie], ['/v1/teams/%2E%2E/users', json, undefined]);
  assert.equal(example.body, '{"n":9007199254740993}');
  assert.deepEqual([raw.headers['content-type'], raw.body], ['application/xml', '<a/>']);
});

test('made-up data follows the seed, and differs between steps', async (t) => {
  const { project, received } = await projectWith(t, { 'api.yml': API }, { a: create(), b: create() });
  for (const seed of [1, 1, 2]) await project.passes(['s.yml', `--seed=${seed}`]);
  const bodies = received.map(({ body }) => body);
  assert.deepEqual(bodies.slice(0, 2), bodies.slice(2, 4));
  assert.equal(new Set(bodies).size, 4);
});

test('a base_url with a path stands for the whole server', async (t) => {
  const { url, received } = await serveEcho(t);
  const api = 'openapi: 3.0.0\nservers: [{url: /v1}]\npaths: {/a: {get: {responses: {"200": {content: {"*/*": {}}}}}}}';
  const steps = ['', '/', '/gateway/'].map(
    (path) => `- {type: http, openapi: api.yml, operation: GET /a, base_url: "${url}${path}"}`,
  );
  await stepsPass(`${steps.join('\n')}\n- {type: http, openapi: api.yml, url: /a, base_url: "${url}/gateway"}\n`, {
    'api.yml': api,
  });
  assert.deepEqual(
    received.map((request) => request.url),
    ['/v1/a', '/a', '/gateway/a', '/gateway/a'],
  );
});

test('parameters are written by style and explode, and read back the same', async (t) => {
  const list = { value: [1, 2], schema: { type: 'array', items: { type: 'integer' }, minItems: 2 } };
  const properties = { a: { type: 'integer' }, b: { type: 'string' } };
  const mapping = { value: { a: 1, b: 'x,y' }, schema: { type: 'object', required: ['a', 'b'], properties } };
  const rows = [
    ['path', 'simple', false, list, '/1,2'],
    ['path', 'simple', false, mapping, '/a,1,b,x%2Cy'],
    ['path', 'simple', true, mapping, '/a=1,b=x%2Cy'],
    ['path', 'label', false, list, '/.1,2'],
    ['path', 'label', true, list, '/.1.2'],
    ['path', 'matrix', false, list, '/;p=1,2'],
    ['path', 'matrix', true, list, '/;p=1;p=2'],
    ['path', 'matrix', true, mapping, '/;a=1;b=x%2Cy'],
    ['query', 'form', true, list, '?p=1&p=2'],
    ['query', 'form', false, list, '?p=1,2'],
    ['query', 'form', true, mapping, '?a=1&b=x%2Cy'],
    ['query', 'form', false, mapping, '?p=a,1,b,x%2Cy'],
    ['query', 'spaceDelimited', false, list, '?p=1%202'],
    ['query', 'pipeDelimited', false, list, '?p=1%7C2'],
    ['query', 'deepObject', true, mapping, '?p%5Ba%5D=1&p%5Bb%5D=x%2Cy'],
  ] as const;
  const paths = {};
  const steps = {};
  for (const [index, [location, style, explode, { value, schema }]] of rows.entries()) {
    const path = `/${index}${location === 'path' ? '/{p}' : ''}`;
    const parameters = [{ name: 'p', in: location, required: true, style, explode, schema }];
    paths[path] = { get: { parameters, responses: { 200: {} } } };
    steps[`row${index}`] = { operation: `GET ${path}`, [`${location}_parameters`]: { p: value } };
  }
  const { project, received } = await projectWith(
    t,
    { 'api.json': JSON.stringify({ openapi: '3.0.0', paths }) },
    steps,
  );
  assert.equal(Object.values(await errorsByCase(project)).join(''), '');
  assert.deepEqual(
    received.map(({ url }) => url),
    rows.map((row, index) => `/${index}${row[4]}`),
  );
});

test('the keys of an operation are refused where there is none', async () => {
  const { output } = await stepsFail(`
    - {type: http, operation: getUser}
    - {type: http, url: "http://127.0.0.1:1", path_parameters: {id: 1}}
    - {type: http, url: "http://127.0.0.1:1", query_parameters: {a: {b: 1}}}
  `);
  assertHolds(
    output,
    '"operation" needs "openapi"',
    '"path_parameters" needs "operation"',
    'query_parameters.a must be text',
  );
});

test('a document gives one example response for each operation', async () => {
  const project = new Project({ 'api.yml': API });
  const document = await loadDocument(project.path('api.yml'), { cwd: project.folder, remote: 'refuse' });
  const responses = exampleResponses(document).map(({ entry, ...response }) => ({ method: entry.method, ...response }));
  assert.deepEqual(responses, [
    { method: 'POST', path: '/v1/teams/{team}/users', status: 201, headers: {}, body: '' },
    { method: 'PUT', path: '/v1/notes', status: 200, headers: { 'Content-Type': 'application/json' }, body: '{"n":4}' },
    { method: 'POST', path: '/v1/xml', status: 303, headers: {}, body: '' },
  ]);
});
