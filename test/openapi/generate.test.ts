import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createShop } from '../../examples/shop.ts';
import { assertHolds, assertLacks, Project, ROOT } from '../support/krait.ts';
import { listen, serve } from '../support/servers.ts';
import { generated } from './support.ts';

const example = (path: string) => readFileSync(join(ROOT, 'examples', path), 'utf8');
const SHOP = { 'api/shop.yml': example('openapi/api/shop.yml'), 'api/schemas.yml': example('openapi/api/schemas.yml') };
const against = (url: string) => ['tests/made.yml', '--strict', `--var=base=${url}`, '--var=token=demo-token-4821'];

test('the example suite passes', async (t) => {
  const { url } = await listen(t, createShop());
  await new Project().passes([join(ROOT, 'examples/openapi'), '--strict', `--var=shop=${url}`]);
});

for (const flags of [[], ['--negative'], ['--extended', '--negative']]) {
  test(`generate ${flags.join(' ')} writes a suite that the demo shop passes`, async (t) => {
    const project = await generated(SHOP, ...flags);
    assert.equal((await project.krait(['check', 'tests', '--strict'])).status, 0);
    const { url } = await listen(t, createShop());
    const { stdout } = await project.passes([...against(url), '--min-coverage=100', '--report=json:report.json']);
    assertHolds(stdout, `0 failed, ${flags.length > 0 ? 30 : 11} passed`);
    assertLacks(project.read('report.json'), 'Bearer demo-token');
    assert.equal(project.read('tests/made.yml').includes('name: Ada Lovelace'), flags.includes('--extended'));
  });
}

const FAULTS = [
  ['a missing field', 'return { id, name, email };', 'return { id, name };', '$.email is required'],
  ['a wrong type', 'price: 7,', "price: '7',", '$.price must be of type number'],
  ['an undocumented status', 'return [201, order];', 'return [200, order];', 'the status 200 is not documented'],
  ['a leaked writeOnly field', '[201, shown(customer)]', '[201, customer]', '$.password is writeOnly'],
  ['a wrong content type', "'application/json'", "'text/plain'", 'must be application/json, and is text/plain'],
];

for (const [name, sound, faulty, message] of FAULTS) {
  test(`the generated suite catches ${name}`, async (t) => {
    assertHolds(example('shop.ts'), sound);
    const project = await generated({ ...SHOP, 'shop.mts': example('shop.ts').replace(sound, faulty) });
    const { url } = await listen(t, (await import(project.path('shop.mts'))).createShop());
    assertHolds((await project.fails(against(url))).stdout, message);
  });
}

test('it does not overwrite without --force, and never the document', async () => {
  const project = new Project({ ...SHOP, 'made.yml': 'mine' });
  const generate = (...flags: string[]) => project.krait(['generate', 'api/shop.yml', ...flags]);
  const refused = await generate('--output=made.yml');
  assert.deepEqual([refused.status, project.read('made.yml')], [2, 'mine']);
  assertHolds(refused.stderr, 'made.yml exists already; --force overwrites it');
  assert.equal((await generate('--output=api/shop.yml', '--force')).status, 2);
  await generate('--output=made.yml', '--force');
  assert.equal(project.read('made.yml'), (await generate()).stdout);
});

test('ids are passed on, things go in reverse, each scheme gets variables, and text stays text', async (t) => {
  const made = (properties: object) => ({ 201: { content: { 'application/json': { schema: { properties } } } } });
  const taking = (example: object) => ({
    content: { 'application/json': { example, schema: { required: Object.keys(example) } } },
  });
  const gone = { responses: { 201: { content: { 'application/json': {} } } } };
  const text = '{{.env.HOME}} {{{ x: "y" #';
  const document = {
    openapi: '3.0.0',
    info: { title: text },
    components: {
      securitySchemes: {
        'basic auth': { type: 'http', scheme: 'basic' },
        id: { type: 'apiKey', in: 'query', name: 'key' },
        session: { type: 'apiKey', in: 'cookie', name: 'sid' },
      },
    },
    paths: {
      '/companies/{company_id}': { delete: gone },
      '/users/{user}': {
        delete: { ...gone, summary: 'two\nlines: here' },
        get: { ...gone, security: [{ id: [], session: [] }] },
      },
      '/users': {
        post: { requestBody: taking({ companyId: 0, text }), responses: made({ data: { properties: { id: {} } } }) },
      },
      '/companies': { post: { operationId: '1st', security: [{ 'basic auth': [] }], responses: made({ id: {} }) } },
    },
  };
  const seen = [];
  const { url } = await serve(t, async (request, response) => {
    const { authorization = '', cookie = '' } = request.headers;
    seen.push(
      `${request.method} ${request.url} ${authorization}${cookie}${Buffer.concat(await request.toArray())}`.trim(),
    );
    response.writeHead(201, { 'Content-Type': 'application/json' }).end('{"id": 7, "data": {"id": 8}}');
  });
  const project = await generated({ 'api.json': JSON.stringify(document) }, '--extended');
  const variables = ['basic_auth_user=u', 'basic_auth_password=pw', 'id=k1', 'session=s1'].map((one) => `--var=${one}`);
  assertHolds((await project.passes([...against(url), ...variables])).stdout, text);
  assert.deepEqual(seen, [
    `POST /companies Basic ${btoa('u:pw')}`,
    `POST /users ${JSON.stringify({ companyId: 7, text })}`,
    'GET /users/8?key=k1 sid=s1',
    'DELETE /users/8',
    'DELETE /companies/7',
  ]);
  assertHolds(project.read('tests/made.yml'), 'secrets:\n  - id\n  - session\n  - basic_auth_password\n');
});

for (const flags of [[], ['--extended']]) {
  test(`generate ${flags.join(' ')} shares the id of a PUT, and keeps credentials from open operations`, async (t) => {
    const api = `
      openapi: 3.0.3
      security: [{token: []}]
      components: {securitySchemes: {token: {type: http, scheme: bearer}}}
      x-ok: &ok {"200": {content: {application/json: {schema: {properties: {id: {}}}}}}}
      paths:
        /notes/{name}:
          get: {responses: *ok}
          put: {requestBody: {content: {application/json: {schema: {required: [name]}}}}, responses: *ok}
          delete: {responses: *ok}
        /users: {post: {responses: *ok}}
        /users/{userId}:
          put: {requestBody: {content: {application/json: {schema: {required: [id]}}}}, responses: *ok}
        /health: {get: {security: [], responses: *ok}}
    `;
    const seen = [];
    const { url } = await serve(t, async (request, response) => {
      const mark = request.headers.authorization === undefined ? 'open ' : '';
      seen.push(`${mark}${request.method} ${request.url} ${Buffer.concat(await request.toArray())}`.trim());
      response.writeHead(200, { 'Content-Type': 'application/json' }).end('{"id": 7}');
    });
    await (await generated({ 'api.yml': api }, ...flags)).passes(against(url));
    const name = /notes\/(\w+)/.exec(seen[0])?.[1];
    assert.deepEqual(seen, [
      `PUT /notes/${name} {"name":"${name}"}`,
      'POST /users',
      `GET /notes/${name}`,
      'open GET /health',
      'PUT /users/7 {"id":7}',
      `DELETE /notes/${name}`,
    ]);
  });
}
