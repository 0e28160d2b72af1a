import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project } from '../support/krait.ts';
import { startMock } from './support.ts';

/** Makes the requests in its body, or exports them as spans. `TRACE` stands for the id of the case's trace. */
const APP = `
  import { text } from 'node:stream/consumers';
  export default async (request, response) => {
    const { traceparent } = request.headers;
    const requests = JSON.parse((await text(request)).replaceAll('TRACE', traceparent.split('-')[1]));
    for (const { url, method = 'POST', type, body, json, parts, size, later, trace = { traceparent } } of requests) {
      const form = parts && new FormData();
      for (const [name, value, file] of parts ?? []) file ? form.append(name, new Blob([value]), file) : form.append(name, value);
      const sent = form ?? (size ? Buffer.alloc(size) : (body ?? JSON.stringify(json)));
      const send = () => fetch(url, { method, body: sent, headers: { ...trace, ...(type && { 'content-type': type }) } });
      if (later) setTimeout(send, later);
      else await send();
    }
    response.end();
  };`;
const BEFORE = [
  {
    type: 'mock',
    service: 'users',
    mocks: [{ response: {} }, { request: { path: '/slow' }, response: { delay: '1h' } }],
    vars: { users: { from: 'result.url' }, collector: { from: 'result.collector' } },
  },
];

type Row = [made: object | object[], entry: object, says?: string, keys?: object];

/** Runs a case for each row, and gives what each printed. */
async function runRows(rows: Row[], times: number | undefined) {
  const testcases = rows.map(([made, entry, , keys], index) => ({
    name: `row${index}`,
    steps: [
      { type: 'http', app: 'app.mjs', method: 'POST', url: '/', trace: true, json: [made].flat() },
      { type: 'calls', within: '0s', quiet: '0s', expect: [{ service: 'users', ...entry, times }], ...keys },
    ],
  }));
  const suite = JSON.stringify({ before: BEFORE, testcases }, null, 1);
  const { output } = await new Project({ 'app.mjs': APP, 's.yml': suite }).krait(['run', 's.yml', '--strict']);
  const printed = output.split(/(?=• row\d+)/).slice(1, rows.length + 1);
  assert.equal(printed.length, rows.length, output);
  return printed;
}

async function assertEnd(status: string, rows: Row[], times: number | undefined = 0) {
  const printed = await runRows(rows, times);
  for (const [index, [, , says]] of rows.entries()) {
    assertHolds(printed[index].split('\n')[0], status);
    if (says) assertHolds(printed[index], says);
    else assertLacks(printed[index], 'note:');
  }
}

const to = (path: string, rest = {}) => ({ url: `{{.users}}${path}`, ...rest });
const request = (parts: object) => ({ request: parts });

function span(service: string, kind: number, attributes: object, ids = {}) {
  const list = (all: object) => Object.entries(all).map(([key, value]) => ({ key, value: { stringValue: value } }));
  const spanId = crypto.randomUUID().replaceAll('-', '').slice(0, 16);
  const one = { traceId: 'TRACE', spanId, kind, attributes: list({ 'http.method': 'GET', ...attributes }), ...ids };
  const group = { resource: { attributes: list({ 'service.name': service }) }, scopeSpans: [{ spans: [one] }] };
  return { url: '{{.collector}}/v1/traces', json: { resourceSpans: [group] } };
}
const server = (attributes: object, ids = {}) => span('users', 2, attributes, ids);
const client = (url: string, rest = {}) => span('front', 3, { 'url.full': url, ...rest }, { spanId: 'a'.repeat(16) });
const CHILD = { parentSpanId: 'a'.repeat(16) };
const HARD = request({ query_params: { hard: true } });

const FORM = 'application/x-www-form-urlencoded';
const UPLOAD = to('/a', {
  parts: [
    ['role', 'admin'],
    ['meta', '{"n": 1}'],
    ['photo', 'pixels', 'a.png'],
  ],
});
const ORDER = to('/a', {
  type: 'text/xml',
  body: '<s:Envelope xmlns:s="urn:s"><order id="7"><item>A1</item><item>B2</item><sum unit="EUR"> 42 </sum></order></s:Envelope>',
});
const order = (fields: object) => request({ body: { Envelope: { order: fields } } });
const ITEMS = to('/a', { json: { items: [{ sku: 'A1' }, { sku: 'B2' }], id: 7 } });

/** Calls, each with an entry that describes it. */
const DESCRIBED: Row[] = [
  [to('/users/7'), request({ path: '/users/:id' })],
  [to('/users/7.json'), request({ path: '/users/{id}.json' })],
  [to('/users/7.json'), request({ path: '/users/:id.json' })],
  [to('/a', { body: '<p>Hi <b>you</b></p>' }), request({ body: { p: { '#text': 'Hi', b: { '#text': 'you' } } } })],
  [to('/users/:me'), request({ path: '/users/:me' })],
  [ITEMS, request({ body: { 'items[1].sku': 'B2' } })],
  [to('/a', { json: { 'a.b': 1, a: { b: 2 } } }), request({ body: { 'a.b': 1 } })],
  [to('/a', { json: [{ sku: 'A1' }] }), request({ body: { '[0].sku': 'A1' } })],
  [to('/a', { type: FORM, body: 'name=a' }), request({ body: { 'name[0]': 'a' } })],
  [
    to('/a', { type: FORM.toUpperCase(), body: 'card[exp][year]=30' }),
    request({ body: { card: { exp: { year: 30 } } } }),
  ],
  [
    to('/a', { json: { items: [{ of: { sku: 'A1' } }] } }),
    request({ body: { items: { $contains: [{ 'of.sku': 'A1' }] } } }),
  ],
  [ORDER, order({ sum: { $contains: [42] } })],
  [to('/a?tag[]=x'), request({ query_params: { tag: 'x' } })],
  [UPLOAD, request({ body: { role: 'admin', meta: { n: 1 }, photo: { '@filename': 'a.png' } } })],
  [UPLOAD, request({ body: { photo: 'pixels' } })],
  [UPLOAD, request({ body: { $regexp: 'name="role"' } })],
  [ORDER, order({ '@id': 7, item: ['A1', 'B2'], sum: { '@unit': 'EUR' } })],
  [ORDER, order({ sum: { $gt: 41 }, item: { $contains: ['B2'] } })],
  [ORDER, request({ body: { 'Envelope.order.item[1]': 'B2' } })],
  [to('/big', { size: 33 * 2 ** 20 }), { request: { path: '/big' }, response: { status: 413 } }],
  [server({ 'http.target': '/a', 'http.url': 'http://h/a?hard=true' }), HARD],
  [[client('http://h/a?hard=true'), server({ 'url.path': '/a' }, CHILD)], HARD],
  [server({ 'http.method': '_OTHER', 'http.request.method_original': 'purge' }), request({ method: 'PURGE' })],
];

test('an entry finds its call, in whatever notation and body', () => assertEnd('PASS', DESCRIBED, 1));

test('a ban fails on its call', () => {
  const onlyForBans: Row[] = [
    [to('/a?hard=false&hard=true'), HARD],
    [ORDER, order({ item: 'B2' })],
    [client('http://users.internal:8080/a'), {}],
    [[client('http://h/a', { 'peer.service': 'people' }), server({ 'url.path': '/a' }, CHILD)], { service: 'people' }],
    [to('/a', { later: 700 }), {}, '', { within: '3s' }],
  ];
  const rows = [...DESCRIBED, ...onlyForBans];
  return assertEnd(
    'FAIL',
    rows.map(([made, entry, , keys]) => [made, entry, 'expected 0 calls, got 1', keys]),
  );
});

test('a ban holds, in silence, beside calls that it does not mean', () =>
  assertEnd('PASS', [
    [[to('/users/7/orders'), to('/users')], request({ path: '/users/:id' })],
    [to('/files:copy'), request({ path: '/files:move' })],
    [ITEMS, request({ body: { 'items[0].sku': 'B2' } })],
    [UPLOAD, request({ body: { role: 'guest' } })],
    [UPLOAD, request({ body: 'role=guest' })],
    [to('/a?sum=100'), request({ query_params: { sum: 1 } })],
    [ORDER, order({ item: 'C3' })],
    [to('/a', { body: 'hello' }), request({ body: { role: 'admin' } })],
    [to('/a?hard=false&hard=no'), HARD],
    [server({ 'http.target': '/a', 'http.url': 'http://h/a' }), HARD],
    [[client('http://h/a'), server({ 'url.path': '/a' }, CHILD)], HARD],
    [[server({ 'url.path': '/a', 'url.query': 'b=1' }), server({ 'url.path': '/a' })], HARD],
    [to('/health', { trace: {} }), request({ path: '/a' })],
    [
      server({ 'url.path': '/health' }, { traceId: '1'.repeat(32), startTimeUnixNano: `${Date.now() * 2}000000` }),
      { request: { method: 'GET' } },
    ],
  ]));

test('a ban does not pass on what it cannot see', () => {
  const role = request({ body: { role: 'admin' } });
  const foreign = { traceparent: `00-${'1'.repeat(32)}-${'2'.repeat(16)}-01` };
  return assertEnd('FAIL', [
    [server({ 'url.path': '/a' }), HARD, 'request.query_params, which a span does not carry'],
    [server({}), request({ path: '/a' }), 'request.path, which a span does not carry'],
    [server({ 'url.path': '/a' }), { response: { status: '2xx' } }, 'response.status, which was not recorded'],
    [server({ 'url.path': '/a', 'url.query': 'hard=Redacted' }), HARD, 'which the span has redacted'],
    [to('/a', { body: '{"role":"admin"}\n{"role":"guest"}' }), role, 'request.body, which Krait cannot read'],
    [to('/a', { body: '\u0000\u0005admin' }), role, 'request.body, which Krait cannot read'],
    [[to('/a', { trace: {} }), to('/health', { trace: {} })], request({ path: '/a' }), 'POST /a without trace headers'],
    [to('/b/7', { trace: {} }), { service: undefined, request: { path: '/b/:id' } }, 'POST /b/7 without trace headers'],
    [to('/c', { trace: foreign }), request({ path: '/c' }), 'POST /c in a trace that no case began'],
  ]);
});

test('a ban that is misspelt is refused, or draws a warning', () => {
  const near = 'escapes this ban only by its spelling';
  return assertEnd('FAIL', [
    [[], request({ path: '/users/*' }), 'write /users/:id'],
    [[], request({ path: '/users/\\d+' }), 'write /users/:id'],
    [[], request({ path: { $regexp: 'a\\?hard' } }), 'neither a host nor a query'],
    [[], request({ method: 'DELTE' }), 'did you mean "DELETE"?'],
    [[], request({ method: 'PUT|POST' }), 'is no known method'],
    [[], request({ body: { 'items[*].sku': 'A1' } }), 'a key takes no wildcard'],
    [[], request({ body: { a: { $exists: false, $gt: 1 } } }), 'both be absent'],
    [to('/v1/Users/7/'), request({ path: '/users/:id' }), near],
    ...[':user-id', '[id]', '{id:int}'].map((id): Row => [to('/users/7'), request({ path: `/users/${id}` }), near]),
    [to('/a', { type: 'text/csv; charset=utf-8' }), request({ headers: { 'Content-Type': 'text/csv' } }), near],
    [to('/a?hard=True'), HARD, near],
    [to('/a', { type: FORM, body: 'sum=10.00' }), request({ body: { sum: 10 } }), near],
    [to('/a', { json: { event: '{"id": 7}' } }), request({ body: { event: { id: 7 } } }), near],
    [to('/a', { body: 'stop' }), request({ body: 'stop\n' }), near],
    [UPLOAD, request({ body: 'role=admin' }), near],
    [ITEMS, request({ body: { id: '7' } }), near],
    [ITEMS, request({ body: { ID: 7 } }), near],
    [ITEMS, request({ body: { items: { $contains: [{ SKU: 'B2' }] } } }), near],
    [ORDER, request({ body: { order: { '@id': 7 } } }), near],
    [ITEMS, request({ body: { items: [{ sku: 'A1' }] } }), near],
    [ITEMS, request({ body: { items: { sku: 'B2' } } }), near],
    [ITEMS, request({ body: { $regexp: '"id": 7' } }), near],
    [ORDER, request({ body: { 's:Envelope': { order: { id: 7 } } } }), near],
  ]);
});

test('a ban that may have seen too little draws a note', () =>
  assertEnd('PASS', [
    [[], { service: 'warehouse' }, 'has reported nothing so far'],
    [client('http://127.0.0.1:1/a'), request({ path: '/a' }), 'which did not report it and may be "users"'],
    [to('/slow', { later: 1 }), request({ path: '/a' }), 'still working on a call', { within: '1s' }],
  ]));

test('the spans of both sides of an escaped path are one call', () =>
  assertEnd(
    'PASS',
    [
      [
        [client('http://h/a%20b%2Fc'), server({ 'url.path': '/a b/c' }, CHILD)],
        { service: undefined, request: { path: '/a%20b%2Fc' } },
      ],
    ],
    1,
  ));

test('a collector of its own hides nothing from a ban', async (t) => {
  const { url, adminUrl: collector, add } = await startMock(t, ['--service=billing']);
  await add({ response: {} });
  const exported = { ...server({ 'url.path': '/a' }), url: `${collector}/v1/traces` };
  await assertEnd('FAIL', [
    [[], { service: 'biling' }, 'did you mean "billing"?', { collector }],
    [{ url: `${url}/a`, trace: {} }, { service: 'billing' }, 'POST /a without trace headers', { collector }],
    [exported, HARD, 'which a span does not carry', { collector }],
  ]);
});
