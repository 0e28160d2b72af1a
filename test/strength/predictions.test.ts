import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { createShop } from '../../examples/shop.ts';
import { otherType, otherValue } from '../../src/strength/changes.ts';
import { ROOT } from '../support/krait.ts';
import { listen, serve } from '../support/servers.ts';
import { measure, projectOf } from './support.ts';

const SIGNED_IN = { Authorization: 'Bearer demo-token-4821' };
const CONTRACT = { openapi: 'api/shop.yml' };
const ORDER = { method: 'POST', json: { sku: 'pot', quantity: 2 }, headers: SIGNED_IN };

const STEPS: [path: string, assertions: unknown[], keys?: object][] = [
  ['/products', []],
  ['/products', [], CONTRACT],
  ['/products', ['result.bodyjson ShouldHaveLength 3', 'result.bodyjson.bodyjson1.Name ShouldEqual Teapot']],
  ['/products', ['$[?(@.stock == 0)].sku ShouldJSONEqual ["cup"]', '$..price ShouldContain 21']],
  ['/products', [{ '$ ShouldMatchJSON': { $every: { price: { $gt: 4, $lt: 22 }, name: { $is: 'string' } } } }]],
  [
    '/products',
    [`result.body ShouldContainSubstring '"price":21,"stock":3}'`, 'result.bodyjson[0].__Len__ ShouldEqual 4'],
  ],
  ['/products', ['result.bodyjson[0].price ShouldBeLessThan {{.this.bodyjson.bodyjson0.stock}}']],
  ['/products', ['result.bodyjson ShouldMatchSnapshot products.json']],
  ['/products/tea', [{ or: ['$.price ShouldEqual 7', '$.stock ShouldEqual 1'] }, { not: ['$.sku ShouldEqual 42'] }]],
  ['/products/tea', [{ '$ ShouldMatchSchema': { required: ['sku'], properties: { stock: { maximum: 12 } } } }]],
  [
    '/products/coffee',
    ['result.statuscode ShouldMatchStatus 4xx', 'result.systemout ShouldContainSubstring found'],
    CONTRACT,
  ],
  ['/orders', ['$.total ShouldEqual 42'], { ...ORDER, vars: { id: { from: 'result.bodyjson.id' } } }],
];

/** Every change to a body, found without the code under test. The shop's lists are short enough to be tried whole. */
function changesIn(value: unknown, keys: (string | number)[] = []) {
  const at = (...kinds: string[]) => kinds.map((kind) => ({ keys, kind }));
  if (Array.isArray(value)) {
    return [...at('emptied', 'shortened'), ...value.flatMap((item, index) => changesIn(item, [...keys, index]))];
  }
  if (typeof value !== 'object') return at('value', 'type', 'removed');
  return Object.entries(value).flatMap(([key, item]) => changesIn(item, [...keys, key]));
}

function applyChange(body: unknown, { keys, kind }) {
  const whole = { body };
  const [parent, key] = [
    ['body', ...keys].slice(0, -1).reduce((value, step) => value[step], whole),
    keys.at(-1) ?? 'body',
  ];
  const makers = { value: otherValue, type: otherType, emptied: () => [], shortened: (list) => list.slice(0, -1) };
  parent[key] = makers[kind]?.(parent[key]);
  return whole.body;
}

function pathOf({ keys, kind }): string {
  if (kind === 'status') return 'result.statuscode';
  return `result.bodyjson${keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('')}`;
}

test('a proxy that really makes each change finds the predicted verdict', async (t) => {
  const shop = await listen(t, createShop());
  const bodies = new Map();
  const proxy = await serve(t, async (request, response) => {
    const { method, url, headers } = request;
    const sent = method === 'GET' ? undefined : await buffer(request);
    const answer = await fetch(shop.url + url, {
      method,
      body: sent,
      headers: { authorization: headers.authorization },
    });
    let [status, body] = [answer.status, await answer.json()];
    const change = headers['x-change'] && JSON.parse(Buffer.from(headers['x-change'], 'base64').toString());
    if (!change) bodies.set(url, body);
    else if (change.kind === 'status') status = status < 400 ? 500 : 200;
    else body = applyChange(body, change);
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
  const steps = STEPS.map(([path, assertions, keys]) => ({ type: 'http', url: proxy.url + path, assertions, ...keys }));
  const files = Object.fromEntries(
    ['api/shop.yml', 'api/schemas.yml'].map((name) => [name, readFileSync(join(ROOT, 'examples/openapi', name))]),
  );
  const first = projectOf({ ...steps }, {}, files);
  const { of } = await measure(first, '--update-snapshots');

  const predicted = {};
  const changed = {};
  for (const [index, step] of steps.entries()) {
    const changes = [{ kind: 'status' }, ...changesIn(bodies.get(STEPS[index][0]))];
    assert.equal(of[index].changes, changes.length);
    for (const change of changes) {
      const [path, kind] = [pathOf(change), change.kind === 'status' ? 'value' : change.kind];
      const name = `${index} ${path} ${kind}`;
      predicted[name] = of[index].missed.some((one) => one.path === path && one.change === kind) ? 'PASS' : 'FAIL';
      const headers = { ...step.headers, 'X-Change': Buffer.from(JSON.stringify(change)).toString('base64') };
      changed[name] = { ...step, headers };
    }
  }
  const second = projectOf(changed, {}, { ...files, 'products.json': first.read('products.json') });
  await second.fails(['s.yml', '--report=json:r.json']);
  const { testcases } = JSON.parse(second.read('r.json')).test_suites[0];
  assert.deepEqual(Object.fromEntries(testcases.map(({ title, status }) => [title, status])), predicted);
  for (const verdict of ['PASS', 'FAIL']) {
    assert.ok(Object.values(predicted).filter((one) => one === verdict).length >= 100, `too few that ${verdict}`);
  }
});
