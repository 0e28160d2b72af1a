import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertHolds, assertLacks } from '../support/krait.ts';
import { type Answer, answering, expectCases, projectWith } from './support.ts';

const get = (url: string, answer: Answer, more = {}) => ({ url, ...answering(answer), ...more });
const expecting = (status: number) => ({ assertions: [`result.statuscode ShouldEqual ${status}`] });
const ada = { id: 1, name: 'Ada' };

const USERS = `
  openapi: 3.0.3
  servers: [{url: "https://api.example.com/{version}", variables: {version: {default: v1, enum: [v1, v2]}}}]
  paths:
    /users/{id}:
      get:
        operationId: getUser
        parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
        responses:
          "200": {content: {application/json: {schema: {$ref: "parts/user.yml"}}}}
          "204": {description: none}
          "302": {description: moved}
          4XX: {content: {application/problem+json: {schema: {required: [title]}}}}
    /users/me:
      get:
        responses:
          default:
            headers: {X-Left: {required: true, schema: {type: integer}}}
    /users:
      post:
        parameters: [{name: limit, in: query, required: true, schema: {type: integer, maximum: 5}}]
        requestBody: {required: true, content: {application/json: {schema: {$ref: "parts/user.yml"}}}}
        responses: {"200": {description: made}, "400": {description: bad}}
`;
const USER = `
  type: object
  required: [id, name, password]
  properties:
    id: {type: integer, format: int64, readOnly: true}
    name: {type: string}
    password: {type: string, writeOnly: true}
    born: {type: string, format: date, nullable: true}
    age: {type: number, minimum: 0, exclusiveMinimum: true}
    boss: {nullable: true, allOf: [{$ref: "user.yml"}]}
    friends: {type: array, items: {$ref: "#"}}
`;
const FILES = { 'api.yml': USERS, 'parts/user.yml': USER };

test('a response is held to its status, headers, type and schema', async (t) => {
  const user = (body: unknown, more = {}) => get('/v1/users/1', { body, ...more });
  const problem = { status: 404, headers: { 'Content-Type': 'application/problem+json; charset=utf-8' } };
  await expectCases(t, FILES, {
    sound: [user({ ...ada, born: null, boss: null, friends: [{ ...ada, boss: ada }] })],
    several: [
      user({ id: '1', born: 'soon', age: 0, friends: [ada, { ...ada, boss: { id: 2, name: null } }] }),
      'the response breaks the contract of getUser',
      '$.name is required, and missing (parts/user.yml:2)',
      '$.id must be of type integer, and is "1" (parts/user.yml:4)',
      '$.born must match format "date"',
      '$.age must be > 0',
      '$.friends[1].boss.name must be of type string, and is null (parts/user.yml:5)',
    ],
    leak: [user({ ...ada, password: 'x' }), '$.password is writeOnly', 'parts/user.yml:6'],
    largest: [user('{"id": 9223372036854775807, "name": ""}')],
    larger: [user('{"id": 9223372036854775808, "name": ""}'), '"int64", and is 9223372036854775808'],
    smaller: [user('{"id": -9223372036854775809, "name": ""}'), '"int64"'],
    html: [user(ada, { headers: { 'Content-Type': 'text/html' } }), 'must be application/json, and is text/html'],
    cut: [user('{"id": 1, "name": ""} trailing'), 'the body is not valid JSON'],
    empty: [user('', { headers: { 'Content-Type': 'application/json' } }), 'must be JSON, and is empty'],
    unread: [{ ...user({}), skip_body: true }],
    none: [get('/v1/users/1', { status: 204 }, expecting(204))],
    range: [get('/v1/users/1', { ...problem, body: { title: '' } }, expecting(404))],
    untitled: [get('/v1/users/1', { ...problem, body: {} }, expecting(404)), '$.title is required'],
    undocumented: [
      get('/v1/users/1', { status: 500 }, expecting(500)),
      'the status 500 is not documented',
      'api.yml:8',
    ],
    header: [get('/v1/users/me', { headers: { 'x-left': '3' } })],
    headless: [get('/v1/users/me', {}), 'header X-Left is required'],
    wordy: [get('/v1/users/me', { headers: { 'x-left': 'few' } }), 'header X-Left must be of type integer'],
    surplus: [get('/v1/users/me', { headers: { 'x-left': '3' }, body: ada }), 'the body must be empty'],
    excused: [{ ...user({}), expect_error: true }, 'expect_error: the step ran without an error'],
  });
});

test('the operation is found from the method, the server and the path', async (t) => {
  await expectCases(t, FILES, {
    variable: [get('/v2/users/1?x=1', { body: ada })],
    other: [get('/v3/users/1', { body: ada }), 'GET /v3/users/1 matches no operation of api.yml'],
    bare: [get('/users/1', { body: ada }), 'lacks the base path of the server https://api.example.com/v1'],
    slip: [get('/v1/usres/1', { body: ada }), 'did you mean "/v1/users/1"?'],
    method: [get('/v1/users/1', { body: ada }, { method: 'PUT' }), '/users/{id} has only GET'],
    waived: [get('/health', {}, { validate: 'none' })],
  });
});

test('a request is checked unless the step expects a 4xx', async (t) => {
  const post = (json: unknown, answer = {}, more = {}) =>
    get('/v1/users?limit=5', answer, { method: 'POST', json, ...more });
  const good = { name: 'Ada', password: 'x' };
  const refused = { status: 400 };
  const { errors } = await expectCases(t, FILES, {
    sound: [post(good)],
    body: [post(ada), 'the request breaks', '$.id is readOnly', '$.password is required'],
    query: [post(good, {}, { url: '/v1/users?limit=6' }), 'query limit must be <= 5 (api.yml:20)'],
    bare: [post(undefined, {}, { url: '/v1/users' }), 'query limit is required', 'the body is required'],
    path: [get('/v1/users/x', { body: ada }), 'path id must be of type integer'],
    negative: [post({}, refused, expecting(400))],
    loosely: [post({}, refused, { assertions: ['result.statuscode ShouldBeGreaterThan 399'] })],
    accepted: [post({}, {}, expecting(400)), 'ShouldEqual 400'],
    surprised: [post({}, refused), 'ShouldEqual 200', '$.name is required'],
    unasked: [post({}, refused, { assertions: ['result.body ShouldBeEmpty'] }), '$.name is required'],
    both: [post({}, refused, { ...expecting(400), validate: 'both' }), '$.name is required'],
    response: [post({}, {}, { validate: 'response' })],
    request: [post(good, { status: 500 }, { ...expecting(500), validate: 'request' })],
  });
  assertLacks(errors.accepted, 'the request breaks');
});

test('each answer on the way of a redirect is checked', async (t) => {
  const moved = (status: number) => get('/v1/users/1', { status, headers: { Location: '/v1/users/me' } });
  const handler = `export default (request, response) => request.url.endsWith('me')
    ? response.end() : response.writeHead(Number(request.url.split('/').at(-1)), {Location: 'me'}).end();`;
  const inApp = (status: number) => ({ ...moved(status), app: 'app.mjs', url: `/v1/users/${status}` });
  const { errors } = await expectCases(
    t,
    { ...FILES, 'app.mjs': handler },
    {
      documented: [inApp(302), 'header X-Left is required'],
      undocumented: [inApp(301), 'the status 301 is not documented'],
    },
  );
  assertLacks(errors.documented, 'the status');
});

test('3.1 schemas, discriminators and the closest choice of a oneOf', async (t) => {
  const api = `
    openapi: 3.1.0
    paths:
      /pet: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "#/components/schemas/Pet"}}}}}}}
      /base: {get: {responses: {"200": {content: {"*/*": {schema: {$ref: "#/components/schemas/Base"}}}}}}}
      /misc: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "#/components/schemas/Misc"}}}}}}}
    components:
      schemas:
        Pet:
          oneOf: [{$ref: "#/components/schemas/Cat"}, {$ref: "#/components/schemas/Dog"}]
          discriminator: {propertyName: kind, mapping: {hound: Dog}}
        Base: {type: object, required: [kind], properties: {kind: {type: string}}, discriminator: {propertyName: kind}}
        Cat: {allOf: [{$ref: "#/components/schemas/Base"}, {properties: {lives: {type: integer}}}]}
        Dog: {allOf: [{$ref: "#/components/schemas/Base"}, {required: [bark]}]}
        Short: {type: [string, "null"], pattern: '^\\_'}
        Misc:
          allOf: [{properties: {note: {$ref: "#/components/schemas/Short", maxLength: 2}}}]
          unevaluatedProperties: false
          properties:
            pair: {prefixItems: [{const: 1}], items: false}
            either: {oneOf: [{type: string}, {type: object, required: [a]}, {type: object, required: [b, c]}]}
  `;
  const { errors } = await expectCases(
    t,
    { 'api.yml': api },
    {
      cat: [get('/pet', { body: { kind: 'Cat', bark: 1 } })],
      mapped: [get('/pet', { body: { kind: 'hound' } }), '$.bark is required, and missing (api.yml:13)'],
      unknown: [get('/pet', { body: { kind: 'Fish' } }), '$.kind must be one of ["hound","Cat"]'],
      heir: [get('/base', { body: { kind: 'Cat', lives: 'nine' } }), '$.lives must be of type integer'],
      parent: [get('/base', { body: { kind: 'Base' } })],
      page: [get('/base', { body: '<p>', headers: { 'Content-Type': 'text/html' } }), 'is not valid JSON'],
      sound: [get('/misc', { body: { note: null, pair: [1], either: 'x' } })],
      unsound: [
        get('/misc', { body: { note: 'abc', pair: [2, 2], either: {}, more: 1 } }),
        '$.note must not have more than 2 characters',
        '$.note must match pattern',
        '$.pair[0] must be 1',
        '$.pair[1] is not allowed',
        '$.either.a is required',
        '$.more is not a documented property',
      ],
    },
  );
  assertLacks(errors.unsound, '$.either.b', 'of type string');
});

test('Swagger 2.0 in JSON, with its lines', async (t) => {
  const form = [
    { name: 'tags', in: 'query', type: 'array', items: { type: 'integer' }, collectionFormat: 'pipes', required: true },
    { name: 'age', in: 'formData', type: 'integer', required: true },
  ];
  const responses = { 200: { description: '', schema: { $ref: '#/definitions/Pet' } } };
  const upload = [{ name: 'photo', in: 'formData', type: 'file', required: true }];
  const document = {
    swagger: '2.0',
    basePath: '/api',
    produces: ['application/json'],
    definitions: { Pet: { properties: { name: { type: 'string', 'x-nullable': true } } } },
    paths: { '/pets': { post: { parameters: form, responses }, put: { parameters: upload, responses } } },
  };
  const step = (body: unknown, more = {}) => ({ operation: 'post /pets', ...answering({ body }), ...more });
  const { received } = await expectCases(
    t,
    { 'api.json': JSON.stringify(document, null, 1) },
    {
      sound: [step({ name: null }, { query_parameters: { tags: [1, 2] }, form: { age: 3 } })],
      upload: [step({}, { operation: 'PUT /pets' })],
      response: [step({ name: 1 }), '$.name must be of type string, and is 1 (api.json:11)'],
      request: [
        step({}, { query_parameters: { tags: [1, 'x'] }, form: { age: null } }),
        'query tags[1]',
        '$.age is required',
      ],
    },
  );
  assert.deepEqual([received[0].url, received[0].body], ['/api/pets?tags=1%7C2', 'age=3']);
  assertHolds(received[1].body, 'name="photo"; filename="photo"');
});

test('a violation shows no secret', async (t) => {
  const { project } = await projectWith(t, FILES, {
    c: get('/v1/users/1', { body: { id: 's3cr3t-value', name: '' } }),
  });
  const { output } = await project.fails(['s.yml'], { VENOM_VAR_key: 's3cr3t-value' });
  assertHolds(output, 's3cr3t-value');
  writeFileSync(project.path('.venomrc'), 'secrets: [key]');
  assertHolds((await project.fails(['s.yml'], { VENOM_VAR_key: 's3cr3t-value' })).output, 'and is "__hidden__"');
});
