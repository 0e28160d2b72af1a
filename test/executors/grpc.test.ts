import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GRPC_TOKEN, LAB_PROTO, serveGrpc } from '../services/grpc.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, stepsFail, stepsPass, waitUntil } from '../support/krait.ts';
import { makeCertificate } from '../support/servers.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

const steps = (url: string, ...list: object[]) =>
  stepsWith({ type: 'grpc', url, service: 'lab.v1.Lab', method: 'Echo' }, ...list);
const answers = (value: unknown) => [{ 'result.systemoutjson ShouldJSONEqual': value }];

test('the example passes', async (t) => {
  await passesExample('grpc', { server: (await serveGrpc(t)).url, token: GRPC_TOKEN });
});

for (const [source, reflection, keys] of [
  ['reflection', ['v1'], {}],
  ['the older reflection', ['v1alpha'], {}],
  ['a .proto file', [], { proto: LAB_PROTO }],
] as const) {
  test(`messages take protobuf's JSON form, by ${source}`, async (t) => {
    const { url } = await serveGrpc(t, { reflection: [...reflection] });
    // This server's reflection has no JSON names.
    const [firstName, madeAt] = 'proto' in keys ? ['firstName', 'madeAt'] : ['first_name', 'made_at'];
    const sample = {
      [firstName]: 'Ada',
      blob: 'AP8=',
      kind: 'BIG',
      prices: { tea: { cents: 250 } },
      children: [{ mail: '' }],
      [madeAt]: '2020-01-02T03:04:05Z',
      extra: { '@type': 'type.googleapis.com/shop.Item', sku: 'tea' },
      stock: 0,
      ...('proto' in keys && { extra: { '@type': 'type.googleapis.com/parts.Money', cents: 0 } }),
    };
    const list = [
      { data: sample, assertions: answers(sample) },
      { data: '{"firstName": "", "serial": 9007199254740993}', assertions: answers({ serial: '9007199254740993' }) },
      { default_fields: true, assertions: ['result.systemoutjson.kind ShouldEqual UNKNOWN'] },
      { method: 'Sum', data: [{ cents: 1 }, { cents: 2 }], assertions: answers({ cents: 3 }) },
      {
        method: 'Refuse',
        assertions: [
          'result.code ShouldEqual 14',
          'result.systemerr ShouldEqual "rpc error: code = Unavailable desc = closed for lunch"',
          'result.details[0].field_name ShouldEqual sku',
          'result.details[1].@type ShouldEndWith other.Secret',
        ],
      },
    ];
    await stepsPass(steps(url, ...list.map((step) => ({ ...keys, ...step }))));
  });
}

test('a scalar takes the type of its field, and a float keeps its digits', async (t) => {
  const { url } = await serveGrpc(t);
  const packed = (value: unknown) => ({ '@type': 'type.googleapis.com/lab.v1.Reason', fieldName: value });
  const textsOf = (id: string) => ({ firstName: id, labels: { a: id }, note: id, extra: packed(id) });
  const list = [
    {
      data: { ...textsOf('{{.id}}'), children: { mail: '{{.id}}' } },
      assertions: answers({ ...textsOf('42'), children: [{ mail: '42' }] }),
    },
    { data: { is_new: 'true', kind: '1' }, assertions: answers({ isNew: true, kind: 'BIG' }) },
    { data: '{"serial": 9007199254740993.0}', assertions: answers({ serial: '9007199254740993' }) },
    { data: { weights: [0.1, 19.99] }, assertions: answers({ weights: [0.1, 19.99] }) },
  ];
  await stepsPass(steps(url, ...list.map((step) => ({ proto: LAB_PROTO, ...step }))), {}, ['--var=id=42']);
});

test('a method with one response does not succeed with none or several', async (t) => {
  const { url } = await serveGrpc(t);
  const files = {
    'one.proto': 'syntax = "proto3";\npackage lab.v1;\nservice Lab { rpc Tick(M) returns (M); }\nmessage M {}\n',
    'none.proto': 'syntax = "proto3";\npackage lab.v1;\nservice Lab { rpc Hush(M) returns (M); }\nmessage M {}\n',
  };
  const list = [
    { proto: 'one.proto', method: 'Tick', message_limit: 1 },
    { proto: 'none.proto', method: 'Hush' },
  ];
  const { output } = await stepsFail(steps(url, ...list), files);
  assertHolds(output, 'Internal desc = the server sent several responses', 'the server sent no response');
});

test('a port alone means this machine, and a repeated name keeps all its values', async (t) => {
  const { port } = await serveGrpc(t);
  const assertions = ['result.headers.id-bin ShouldEqual "YQ==, Yg=="'];
  await stepsPass(steps(`:${port}`, { method: 'Whoami', headers: { 'id-bin': 'YQ==', 'ID-bin': 'Yg==' }, assertions }));
});

test('the token is hidden although the step cannot start', async () => {
  const step = { proto: 'missing.proto', headers: { authorization: `Bearer ${GRPC_TOKEN}` } };
  const { project, output } = await stepsFail(steps('127.0.0.1:1', step), {}, ['--report=json:r.json']);
  assertLacks(output + project.read('r.json'), GRPC_TOKEN);
});

test('metadata goes both ways, and cannot hold a line break', async (t) => {
  const { url } = await serveGrpc(t);
  const headers = { 'X-Team': 'blue', 'trace-bin': 'AP8=' };
  const assertions = ['result.headers.x-team ShouldEqual blue', 'result.headers.trace-bin ShouldEqual AP8='];
  await stepsPass(steps(url, { method: 'Whoami', headers, assertions }));
  assertHolds((await stepsFail(steps(url, { headers: { a: 'b\r\nc: d' } }))).output, 'metadata cannot carry');
});

test('a stream without an end stops at message_limit or at the timeout', async (t) => {
  const { url, ticks } = await serveGrpc(t);
  const assertions = ['result.code ShouldEqual 0', 'result.messages ShouldHaveLength 3', ...answers({ cents: 2 })];
  await stepsPass(steps(url, { method: 'Tick', message_limit: 3, assertions }));
  assertHolds((await stepsFail(steps(url, { method: 'Tick', timeout: 2 }))).output, 'timed out');
  await waitUntil(() => ticks.cancelled === ticks.started);
});

test('TLS is verified, and a client can show its certificate', async (t) => {
  const [server, client, stranger] = ['localhost', 'robot', 'localhost'].map(makeCertificate);
  const { port, url } = await serveGrpc(t, { tls: { ...server, clientCert: client.cert } });
  const pair = { tls_client_cert: 'client.pem', tls_client_key: client.key, method: 'Whoami' };
  const files = { 'client.pem': client.cert };
  const assertions = ['result.systemoutjson ShouldEqual robot'];
  const { stderr } = await stepsPass(
    steps(`localhost:${port}`, { ...pair, tls_root_ca: server.cert, assertions }) +
      steps(url, { ...pair, tls: true, ignore_verify_ssl: true, assertions }),
    files,
  );
  assert.equal(stderr, '');

  const { output } = await stepsFail(
    steps(`localhost:${port}`, { ...pair, tls_root_ca: stranger.cert }, { tls_root_ca: server.cert }, {}) +
      steps(url, { ...pair, tls_root_ca: server.cert }),
    files,
  );
  assert.equal(output.match(/cannot connect to|closed the connection before/g).length, 4, output);
  assertHolds(output, 'self-signed certificate', "does not match certificate's altnames", 'does it want TLS');
  assertLacks(output, client.key.split('\n')[1]);
});

test('a wrong name or value gets advice', async (t) => {
  const { url } = await serveGrpc(t);
  const bare = await serveGrpc(t, { reflection: [] });
  const files = {
    'broken.proto': 'syntax = "proto3";\nmessage A {\n  string = 1;\n}\n',
    'alone.proto': 'syntax = "proto3";\nimport "far.proto";\nservice S { rpc Echo(Far) returns (Far); }\n',
  };
  const { output } = await stepsFail(
    steps(
      url,
      { service: 'lab.v1.Lba' },
      { method: 'echo' },
      { data: { frist_name: 'Ada' } },
      { data: { serial: 'many' } },
      { url: `http://${url}` },
      { url: bare.url },
      { proto: 'broken.proto' },
      { proto: 'alone.proto', service: 'S' },
    ),
    files,
  );
  assertHolds(output, 'did you mean "lab.v1.Lab"?', 'did you mean "Echo"?', 'did you mean "first_name"?');
  assertHolds(output, 'does not fit the field lab.v1.Sample.serial', 'must be host:port', 'has no reflection');
  assertHolds(output, 'broken.proto:3:3', 'does not lead to far.proto');
});

test('a .proto file finds its imports in import_paths, and keeps json_name', async (t) => {
  const { url } = await serveGrpc(t, { reflection: [] });
  const files = {
    'lab.proto': 'syntax = "proto3";\npackage lab.v1;\nimport "s.proto";\nservice Lab { rpc Echo(S) returns (S); }\n',
    'include/s.proto': 'syntax = "proto3";\npackage lab;\nmessage S { string first_name = 1 [json_name = "who"]; }\n',
  };
  const step = { proto: 'lab.proto', import_paths: ['include'], data: { first_name: 'Ada' } };
  await stepsPass(steps(url, { ...step, assertions: answers({ who: 'Ada' }) }), files);
});

test('a comment does not decide the syntax of a .proto file', async (t) => {
  const { url } = await serveGrpc(t, { reflection: [] });
  const head = '// Not yet syntax = "proto3"\nsyntax = "proto2";\npackage lab.v1;\n';
  const body = 'service Lab { rpc Echo(S) returns (S); }\nmessage S { optional int32 stock = 9; }\n';
  const step = { proto: 'old.proto', data: { stock: 0 }, assertions: answers({ stock: 0 }) };
  await stepsPass(steps(url, step), { 'old.proto': head + body });
});

let ticks = { started: 0 };
testFaults({
  async server(t) {
    const server = await serveGrpc(t);
    ticks = server.ticks;
    return { port: server.port, password: GRPC_TOKEN };
  },
  step: ({ port, password }) => ({
    type: 'grpc',
    url: `127.0.0.1:${port}`,
    service: 'shop.Stock',
    method: 'GetItem',
    headers: { authorization: `Bearer ${password}` },
    data: { sku: 'tea' },
  }),
  // An assertion that half a stream would satisfy.
  longStep: ({ port }) => ({
    type: 'grpc',
    url: `127.0.0.1:${port}`,
    service: 'lab.v1.Lab',
    method: 'Tick',
    assertions: ['result.err ShouldBeEmpty'],
  }),
  hasBegun: () => ticks.started > 0,
  causes: { credential: /Unauthenticated desc = unknown token/ },
});
