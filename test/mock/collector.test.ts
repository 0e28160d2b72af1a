import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { get, request as send } from 'node:http';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT_CONTEXT, SpanKind, trace } from '@opentelemetry/api';
import { OTLPTraceExporter as JsonExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { OTLPTraceExporter as ProtobufExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { recordCalls } from 'krait-runner/middleware';
import { assertHolds, assertLacks, KRAIT, Project, ROOT, stepsFail, stepsPass } from '../support/krait.ts';
import { closedPort, serve, serveEcho } from '../support/servers.ts';
import { startMock } from './support.ts';

/** Reports a server span with two client spans under it, as the real SDK does. Gives the trace's id. */
async function exportSpans(exporter, duringCall: (traceparent: string) => Promise<unknown>, parent = ROOT_CONTEXT) {
  const resource = resourceFromAttributes({ 'service.name': 'shop' });
  const provider = new NodeTracerProvider({ resource, spanProcessors: [new BatchSpanProcessor(exporter)] });
  const tracer = provider.getTracer('test');
  const attributes = {
    'http.request.method': 'POST',
    'url.path': '/orders',
    'url.query': 'a=1',
    'http.response.status_code': 201,
  };
  const server = tracer.startSpan('in', { kind: SpanKind.SERVER, attributes }, parent);
  const inside = trace.setSpan(ROOT_CONTEXT, server);
  const startClient = (url: string) =>
    tracer.startSpan('out', { kind: SpanKind.CLIENT, attributes: { 'http.method': 'GET', 'http.url': url } }, inside);
  const client = startClient('http://mock.test/seen');
  const { traceId, spanId } = client.spanContext();
  await duringCall(`00-${traceId}-${spanId}-01`);
  for (const span of [client, startClient('http://other.test/unseen'), tracer.startSpan('query', {}, inside), server])
    span.end();
  await provider.shutdown();
  return traceId;
}

test('spans arrive as JSON and as protobuf, and a call that two sides report counts once', async (t) => {
  const { add, admin, adminUrl, ask } = await startMock(t, ['--service=stock']);
  await add({ response: {} });
  const url = `${adminUrl}/v1/traces`;
  for (const exporter of [new JsonExporter({ url }), new ProtobufExporter({ url, compression: 'gzip' })]) {
    const instance = await exportSpans(exporter, (traceparent) => ask('/seen', { headers: { traceparent } }));
    const { calls } = (await admin('GET', `/calls?instance=${instance}`)).json;
    const lines = calls.map(
      ({ caller = '', service, request, response }) => `${caller}>${service} ${request.path} ${response?.status}`,
    );
    assert.deepEqual(lines.sort(), ['>shop /orders 201', 'shop>other.test /unseen undefined', 'shop>stock /seen 200']);
    const { request, start } = calls.find(({ service }) => service === 'shop');
    assert.deepEqual(request.query_params, { a: '1' });
    assert.ok(Math.abs(start - Date.now()) < 600_000);
  }
  assert.equal((await admin('POST', '/v1/traces', '\n\x7f', { 'Content-Type': 'application/x-protobuf' })).status, 400);
  assert.equal((await admin('POST', '/v1/traces', { resourceSpans: 1 })).status, 400);
});

test('the API records calls, lists those of an instance and drops old ones', async (t) => {
  const { admin } = await startMock(t);
  const callOf = (instance: string) => ({
    instance,
    service: 's',
    request: { method: 'GET', path: '/a' },
    response: { status: 200 },
  });
  const count = async (instance: string) => (await admin('GET', `/calls?instance=${instance}`)).json.calls.length;
  await admin('POST', '/calls', ['a', 'a', 'b'].map(callOf));
  assertHolds((await admin('POST', '/calls', { instance: 'a' })).json.message, 'a call needs "service"');
  await admin('DELETE', '/calls?older_than=1h');
  assert.deepEqual([await count('a'), await count('b')], [2, 1]);
  await admin('DELETE', '/calls?instance=a');
  assert.deepEqual([await count('a'), await count('b')], [0, 1]);
  await admin('DELETE', '/calls?older_than=0s');
  assert.equal(await count('b'), 0);
  await admin('POST', '/calls', Array(5001).fill(callOf('many')));
  assert.equal((await admin('GET', '/calls?instance=many')).json.incomplete, true);
});

test('a claim about what a span does not carry cannot pass', async (t) => {
  const { adminUrl } = await startMock(t);
  const { url } = await serve(t, async ({ headers }, response) => {
    const [, traceId, spanId] = String(headers.traceparent).split('-');
    const parent = trace.setSpanContext(ROOT_CONTEXT, { traceId, spanId, traceFlags: 1 });
    await exportSpans(new JsonExporter({ url: `${adminUrl}/v1/traces` }), async () => {}, parent);
    response.end();
  });
  const { output } = await stepsFail(`
    - {type: http, url: "${url}", trace: true}
    - {type: calls, collector: "${adminUrl}", within: 0s, expect: [{service: shop, request: {body: {a: 1}}, times: 0}]}`);
  assertHolds(output, 'cannot be judged without its request.body, which a span does not carry');
});

test('the middleware records whole calls, and passes the headers on through fetch and node:http', async (t) => {
  const { adminUrl } = await startMock(t, ['--token=tok-1a2b3c']);
  const next = await serveEcho(t);
  const record = recordCalls({ service: 'shop', collector: adminUrl, token: 'tok-1a2b3c' });
  const { url } = await serve(t, async (request, response) => {
    // The body has begun to arrive before the middleware is reached.
    await sleep(20);
    record(request, response, async () => {
      const body = await text(request);
      await fetch(new Request(next.url, { headers: { 'X-Own': '1' } }));
      await text((await once(get(next.url), 'response'))[0]);
      response.writeHead(201, { 'Content-Type': 'application/json', 'X-Made': 'yes' }).write('{"got":');
      response.end(`${body}}`);
    });
  });
  const request = `- {type: http, method: POST, url: "${url}/a?b=c", json: {n: 1}, trace: true, assertions: [$.got.n ShouldEqual 1]}`;
  const expected =
    '{service: shop, request: {path: /a, query_params: {b: c}, body: {n: 1}}, response: {status: 201, headers: {x-made: "yes"}, body: {got: {n: 1}}}, times: 1}';
  const check = (token: string) =>
    `${request}\n- {type: calls, collector: "${adminUrl}", token: ${token}, within: 20s, expect: [${expected}]}`;
  await stepsPass(check('tok-1a2b3c'));
  for (const { headers } of next.received) {
    assert.equal(headers['x-test-case-id'], 'c');
    assertHolds(headers.traceparent, headers['x-test-instance']);
  }
  assert.deepEqual(
    next.received.map(({ headers }) => headers['x-own']),
    ['1', undefined],
  );
  await fetch(url, { method: 'POST', body: '1' });
  assert.equal(next.received.at(-1).headers['x-test-instance'], undefined);

  const { output } = await stepsFail(check('tok-wrong'), {}, ['-vv']);
  assertHolds(output, 'it needs the right "token"');
  assertLacks(output, 'tok-wrong');
});

test('the trace outlasts a body that arrives late, in a handler written with callbacks', async (t) => {
  const { adminUrl } = await startMock(t);
  const next = await serveEcho(t);
  const record = recordCalls({ service: 'shop', collector: adminUrl });
  const { url } = await serve(t, (request, response) =>
    record(request, response, () => {
      response.flushHeaders();
      request.resume().on('end', () => fetch(next.url).then(() => response.end()));
    }),
  );
  const request = send(url, { method: 'POST', headers: { 'X-Test-Instance': 'late' } });
  request.flushHeaders();
  const [response] = await once(request, 'response');
  request.end('body');
  await text(response);
  assert.equal(next.received[0].headers['x-test-instance'], 'late');
});

test('the middleware works in a Fastify app inside the run, beside a mocked origin', async () => {
  const origin = `http://127.0.0.1:${await closedPort()}`;
  const app = `
    import Fastify from '${import.meta.resolve('fastify')}';
    import { recordCalls } from '${import.meta.resolve('krait-runner/middleware')}';
    const app = Fastify();
    app.addHook('onRequest', ({ raw, query }, reply, done) => recordCalls({ service: 'shop', ...query })(raw, reply.raw, done));
    app.post('/', async () => (await fetch('${origin}/rates')).json());
    export default app;`;
  await stepsPass(
    `
    - {type: mock, service: bank, origin: "${origin}", mocks: [{response: {body: {rate: 2}}}], vars: {at: {from: result.collector}}}
    - {type: http, app: app.mjs, method: POST, url: "/?collector={{.at}}", json: {n: 1}, trace: true}
    - type: calls
      within: 20s
      expect: [{service: shop, request: {body: {n: 1}}, response: {body: {rate: 2}}}, {service: bank}]
      assertions: ["$.calls[?(@.service=='bank')].caller ShouldContain shop"]`,
    { 'app.mjs': app },
  );
});

test('a service goes on without its collector', async (t) => {
  const record = recordCalls({ service: 'shop', collector: `http://127.0.0.1:${await closedPort()}` });
  const { url } = await serve(t, (request, response) => record(request, response, () => response.end('fine')));
  const warned = once(process, 'warning');
  assert.equal(await (await fetch(url, { headers: { 'X-Test-Instance': 'a' } })).text(), 'fine');
  assertHolds((await warned)[0].message, 'cannot report calls');
  assert.deepEqual(Object.keys(await import('krait-runner/middleware')), ['recordCalls']);
});

test('the gateway example passes, and fails when the gateway forgets the audit', () => {
  const env = { PATH: process.env.PATH, HOME: new Project().folder };
  const run = (flag: string) =>
    spawnSync(process.execPath, [KRAIT, 'run', 'examples/gateway', flag], {
      cwd: ROOT,
      env,
      encoding: 'utf8',
      timeout: 60_000,
    });
  assertHolds(run('--strict').stdout, '0 failed, 2 passed');
  assertHolds(
    run('--var=forget_audit=true').stdout,
    '1 failed, 1 passed',
    '✗ audit POST /events',
    'the service was not called',
    'gateway POST /orders → 200',
  );
});

test('the middleware passes the trace on however the headers of a call are given', async (t) => {
  const { adminUrl } = await startMock(t);
  const next = await serveEcho(t);
  const record = recordCalls({ service: 'shop', collector: adminUrl });
  const forms = [['Host', 'a'], [['Host', 'a']], { Expect: '100-continue' }, ['Host', 'a', 'x-test-instance', 'own']];
  const { url } = await serve(t, (request, response) =>
    record(request, response, async () => {
      for (const headers of forms) await text((await once(get(next.url, { headers }), 'response'))[0]);
      response.end();
    }),
  );
  await fetch(url, { headers: { 'X-Test-Instance': 'i' } });
  assert.deepEqual(
    next.received.map(({ headers }) => headers['x-test-instance']),
    ['i', 'i', 'i', 'own'],
  );
});
