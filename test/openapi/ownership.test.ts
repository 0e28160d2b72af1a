import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'yaml';
import { serve } from '../support/servers.ts';
import { generated } from './support.ts';

const API = `
  openapi: 3.0.3
  x-text: &text {type: string}
  x-thing: &thing {content: {application/json: {schema: {properties: {id: {}, sku: {}, parent: {}, email: {}}}}}}
  x-ok: &ok {responses: {"200": *thing, 4XX: {}}}
  x-made: &made {responses: {"201": *thing, 4XX: {}}}
  x-id: &id [{name: id, in: path, required: true, schema: {type: integer}}]
  x-word: &word [{name: word, in: path, required: true, schema: *text}]
  x-gone: &gone
    delete: {<<: *ok, parameters: [{name: force, in: query, schema: {type: integer}}]}
  x-example: &example
    content:
      application/json:
        schema: {properties: {id: {type: integer}, size: {type: integer}}}
        example: {id: 1, size: 2}
  paths:
    /books: {post: {<<: *made, requestBody: *example}}
    /books/{id}: {parameters: *id, put: {<<: *ok, requestBody: *example}, <<: *gone}
    /parts:
      post:
        <<: *made
        requestBody:
          content:
            application/json:
              schema: {required: [sku], properties: {sku: {type: string, minLength: 1, example: a}}}
    /parts/{sku}: {parameters: [{name: sku, in: path, required: true, schema: *text}], delete: *ok}
    /notes:
      post:
        <<: *ok
        requestBody:
          content:
            application/json:
              schema:
                required: [data]
                properties: {data: {required: [id], properties: {id: {type: integer, example: 1}, text: *text}}}
    /notes/{id}: {parameters: *id, delete: *ok}
    /people:
      post:
        <<: *ok
        requestBody:
          content: {application/json: {schema: {required: [email], properties: {email: {type: string, example: a@b.c}}}}}
    /people/{id}: {parameters: *id, delete: *ok}
    /flows:
      post:
        <<: *ok
        requestBody:
          content:
            application/json:
              schema: {required: [name], properties: {name: {type: string, pattern: '^[^/]+$', example: old-one}}}
    /flows/{id}: {parameters: *id, put: {<<: *ok, requestBody: *example}, delete: *ok}
    /codes:
      post:
        <<: *ok
        requestBody:
          content:
            application/json:
              schema: {required: [name], properties: {name: {type: string, pattern: '^[a-z]{3}-[a-z]{3}$', example: old-one}}}
    /codes/{id}: {parameters: *id, delete: *ok}
    /tags:
      post:
        <<: *ok
        requestBody:
          content:
            application/json:
              schema: {required: [name], properties: {name: {type: string, maxLength: 8, example: old-one}}}
    /tags/{id}: {parameters: *id, delete: *ok}
    /plans:
      post:
        <<: *ok
        requestBody:
          content:
            application/json:
              schema: {required: [name], properties: {name: {type: string, enum: [old-one]}}}
    /plans/{id}: {parameters: *id, delete: *ok}
    /ranks:
      post:
        <<: *ok
        requestBody:
          content: {application/json: {schema: {required: [id], properties: {id: {type: integer, enum: [1]}}}}}
    /folders:
      post:
        responses:
          "201": {<<: *thing, links: {up: {operationId: dropFolder, parameters: {id: "$response.body#/parent"}}}}
    /folders/{id}: {parameters: *id, delete: {<<: *ok, operationId: dropFolder}}
    /taken: {post: *made}
    /taken/{id}: {parameters: *id, <<: *gone}
    /found: {post: *made}
    /found/{id}: {parameters: *id, <<: *gone}
    /blanks:
      post: {<<: *made, parameters: [{name: size, in: query, schema: {type: integer}}]}
    /blanks/{id}: {parameters: *id, <<: *gone}
    /theme/{word}: {parameters: *word, put: *ok}
    /profile: {get: *ok, post: *ok}
    /ban: {post: {<<: *ok, requestBody: *example}}
    /reset/database: {post: *ok}
    /deleteUser/{id}: {parameters: *id, get: *ok}
`;

const NAMES_OLD_THING = /"id":1\b|"sku":"a"|a@b\.c|"old-one"/;
const FIXED_ANSWERS = { '/taken': [409, { id: 1 }], '/found': [200, { id: 1 }], '/blanks': [201, { id: '' }] };
const CREATION_STATUSES = {
  '/books': 201,
  '/parts': 201,
  '/folders': 201,
  '/notes': 200,
  '/people': 200,
  '/flows': 201,
  '/codes': 200,
  '/tags': 200,
  '/plans': 200,
  '/ranks': 200,
};

/** What was there before has the id 1, the sku a, the email a@b.c or the name old-one. A POST with one overwrites it. */
async function serveUpserts(t) {
  const harms = new Set<string>();
  const deleted: string[] = [];
  const created = new Set<string>();
  const upsert = (path: string, body: string) => {
    const { sku } = JSON.parse(body || '{}');
    if (NAMES_OLD_THING.test(body)) return { id: 1, sku };
    const id = 100 + created.size;
    created.add(`${path}/${sku ?? id}`);
    return { id, sku, parent: 1 };
  };
  const answer = (method: string, path: string, body: string): [number, object] => {
    if (NAMES_OLD_THING.test(body)) harms.add(`${method} ${path} overwrites`);
    if (path in FIXED_ANSWERS) return FIXED_ANSWERS[path];
    if (path in CREATION_STATUSES) return [CREATION_STATUSES[path], upsert(path, body)];
    if (method === 'DELETE') deleted.push(path);
    const isHarmless = created.has(path) || (method === 'GET' && path === '/profile');
    if (!isHarmless) harms.add(`${method} ${path}`);
    return [200, {}];
  };
  const { url } = await serve(t, async (request, response) => {
    const sent = Buffer.concat(await request.toArray()).toString();
    const [status, body] = answer(request.method, request.url.split('?')[0], sent);
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
  return { flag: `--var=base=${url}`, harms, deleted };
}

for (const flags of [[], ['--extended']]) {
  test(`a service that upserts, finds or refuses loses nothing to a suite ${flags}`, async (t) => {
    const project = await generated({ 'api.yml': API }, '--negative', '--boundary', ...flags);
    const store = await serveUpserts(t);
    const { stdout } = await project.krait(['run', 'tests/made.yml', store.flag]);
    assert.deepEqual([...store.harms], []);
    assert.doesNotMatch(
      stdout,
      /the request breaks the contract of \w+ \/(?:books|parts|notes|people|flows|codes|tags)/,
    );
    assert.match(stdout, /boundary set-up POST \/flows PASS/);
    const kinds = new Set(store.deleted.map((path) => path.split('/')[1]));
    assert.deepEqual([...kinds].sort(), ['books', 'codes', 'flows', 'notes', 'parts', 'people', 'tags']);

    const { testcases } = parse(project.read('tests/made.yml'));
    assert.deepEqual(testcases.flatMap(({ name, skip }) => (skip ? name : [])).sort(), [
      'DELETE /plans/{id}',
      'GET /deleteUser/{id}',
      'POST /ban',
      'POST /plans',
      'POST /profile',
      'POST /ranks',
      'POST /reset/database',
      'PUT /theme/{word}',
      'dropFolder',
    ]);
  });
}
