import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'yaml';
import { assertHolds, Project } from '../support/krait.ts';
import { serve } from '../support/servers.ts';
import { generated } from './support.ts';

const API = `
  openapi: 3.0.3
  servers: [{url: "https://api.example.com"}, {url: "http://localhost:80@example.com"}]
  x-thing: &thing {content: {application/json: {schema: {properties: {id: {type: integer}, owner: {type: integer}}}}}}
  x-ok: &ok {responses: {"200": *thing, 4XX: {}}}
  x-list: &list {responses: {"200": {content: {application/json: {schema: {items: {properties: {id: {}}}}}}}}}
  x-id: &id [{name: id, in: path, required: true, schema: {type: integer, minimum: 1}}]
  x-change: &change
    <<: *ok
    requestBody: {content: {application/json: {schema: {properties: {id: {type: integer}, size: {type: integer}}}}}}
  paths:
    /users: {get: *list, delete: *ok}
    /users/{id}: {parameters: *id, get: *ok, patch: *change, delete: *ok}
    /users/{id}/ban: {parameters: *id, post: {responses: {"201": *thing}}}
    /orders:
      post:
        responses:
          "201":
            <<: *thing
            links: {owner: {operationId: dropOwner, parameters: {id: "$response.body#/owner"}}}
      delete: *ok
    /orders/{id}: {parameters: *id, put: *change, delete: *ok}
    /owners/{id}: {parameters: *id, delete: {<<: *ok, operationId: dropOwner}}
    /accounts/{name}:
      parameters: [{name: name, in: path, required: true, example: admin, schema: {type: string}}]
      put: *ok
      delete: *ok
    /slots/{id}: {parameters: *id, put: *ok, delete: *ok}
    /pets:
      post:
        <<: *ok
        requestBody: {content: {application/json: {schema: {required: [id], properties: {id: {enum: [1]}}}}}}
    /pets/{id}: {parameters: *id, delete: *ok}
    /repos/{repo}/issues: {post: {responses: {"201": *thing}}}
    /repos/{repo}/issues/{id}: {delete: *ok}
    /settings: {put: *change}
    /cache/flush: {post: *ok}
`;

/** Whatever was there before has the id 1, or the name admin. What it creates gets an id from 100 on. */
async function serveStore(t) {
  const writes: string[] = [];
  const created = new Set<string>();
  const answer = (method: string, path: string, body: string): [number, object] => {
    if (method === 'GET') return [200, path === '/users' ? [{ id: 1 }] : { id: 1 }];
    if (method === 'POST' && /(?:orders|issues|ban)$/.test(path)) {
      const id = 100 + created.size;
      created.add(`${path}/${id}`);
      return [201, { id, owner: 1 }];
    }
    if (method === 'PUT' && /^\/accounts\/(?!admin$)/.test(path)) created.add(path);
    writes.push(`${method} ${path}${/"id":-?\d/.test(body) ? ' with an id' : ''}`);
    return [200, { id: 1 }];
  };
  const { url } = await serve(t, async (request, response) => {
    const [status, body] = answer(request.method, request.url, Buffer.concat(await request.toArray()).toString());
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
  const foreign = () => [...new Set(writes.filter((write) => !created.has(write.replace(/^\w+ /, ''))))].sort();
  return { flag: `--var=base=${url}`, writes, foreign };
}

test('a suite changes and deletes only what it created, also in its negative and boundary cases', async (t) => {
  const project = await generated({ 'api.yml': API }, '--negative', '--boundary');
  const store = await serveStore(t);
  const { stdout } = await project.krait(['run', 'tests/made.yml', store.flag]);
  assert.deepEqual(store.foreign(), []);
  for (const own of [/^PUT \/orders\/100$/, /^DELETE \/orders\/100$/, /^DELETE \/accounts\//, /^DELETE \/repos\//]) {
    assert.ok(
      store.writes.some((write) => own.test(write)),
      `${own} in ${store.writes}\n${stdout}`,
    );
  }

  const { vars, testcases } = parse(project.read('tests/made.yml'));
  assert.equal(vars.base, 'http://localhost:8080');
  const skipped = testcases.flatMap(({ name, skip }) => (skip ? `${name}: ${skip.split(' what ')[0]}` : []));
  assert.deepEqual(skipped.sort(), [
    'DELETE /orders: may delete',
    'DELETE /pets/{id}: may delete',
    'DELETE /slots/{id}: may delete',
    'DELETE /users/{id}: may delete',
    'DELETE /users: may delete',
    'PATCH /users/{id}: may overwrite',
    'POST /cache/flush: may delete',
    'POST /pets: may overwrite',
    'POST /users/{id}/ban: may change',
    'PUT /settings: may overwrite',
    'PUT /slots/{id}: may overwrite',
    'dropOwner: may delete',
  ]);
});

test('with --destructive nothing is skipped', async (t) => {
  const project = await generated({ 'api.yml': API }, '--destructive');
  const store = await serveStore(t);
  assertHolds((await project.passes(['tests/made.yml', store.flag])).stdout, '0 skipped');
  assertHolds(store.foreign().join('\n'), 'DELETE /users\n', 'DELETE /users/1', 'PUT /settings', 'POST /cache/flush');
});

test('a thing that a POST only found is not deleted', async (t) => {
  const thing = { content: { 'application/json': { schema: { properties: { id: {} } } } } };
  const paths = {
    '/tags': { post: { responses: { 200: thing, 201: thing } } },
    '/tags/{id}': { delete: { responses: { 200: thing } } },
  };
  const project = await generated({ 'api.json': JSON.stringify({ openapi: '3.1.0', paths }) });
  const store = await serveStore(t);
  assertHolds((await project.fails(['tests/made.yml', store.flag])).stdout, 'result.statuscode ShouldEqual 201');
  assert.deepEqual(store.writes, ['POST /tags']);
});

test('a document at a URL gives a suite that names it, and whose base is that local server', async (t) => {
  const files = {
    '/api.yml': 'openapi: 3.1.0\npaths: {/n: {get: {responses: {"200": {$ref: "parts.yml#/ok"}}}}}',
    '/parts.yml': 'ok: {content: {application/json: {schema: {type: integer}}}}',
    '/n': '"seven"',
  };
  const { url } = await serve(t, (request, response) => {
    response.writeHead(files[request.url] ? 200 : 404, { 'Content-Type': 'application/json' }).end(files[request.url]);
  });
  const step = (openapi: string) => ({ steps: [{ type: 'http', openapi, operation: 'GET /n' }] });
  const addresses = [`${url}/api.yml`, `${url}/gone.yml`, url.replace('//', '//ada:hunter2@')];
  const project = new Project({
    'own.yml': JSON.stringify({ testcases: addresses.map(step) }),
    'shared/_context.yml': `defaults: {http: {openapi: "${url}/api.yml"}}`,
    'shared/s.yml': 'testcases: [{steps: [{type: http, operation: GET /n}]}]',
  });
  await project.krait(['generate', `${url}/api.yml`, '--output=made.yml']);
  const { stdout } = await project.fails(['made.yml', 'own.yml', 'shared/s.yml']);
  assert.equal(stdout.split(`$ must be of type integer, and is "seven" (${url}/parts.yml:1)`).length, 4, stdout);
  assertHolds(stdout, 'gone.yml: the status is 404', 'may not hold a login');
});
