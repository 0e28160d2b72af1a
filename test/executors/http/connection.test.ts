import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { createServer as createHttp2Server, createSecureServer } from 'node:http2';
import { createServer as createTlsServer } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { test } from 'node:test';
import { proxyFor } from '../../../executors/http/transport/proxy.ts';
import { assertHolds, Project, stepsFail, stepsPass } from '../../support/krait.ts';
import { echoing, listen, makeCertificate, serve, serveEcho } from '../../support/servers.ts';

const SERVER = makeCertificate('localhost');
const CLIENT = makeCertificate('client.test');

test('steps share a connection', async (t) => {
  const { url, connections, received } = await serveEcho(t);
  await stepsPass(`- {type: http, method: POST, url: "${url}"}\n- {type: http, range: 5, url: "${url}"}\n`);
  assert.deepEqual([received.length, connections()], [6, 1]);
});

for (const [moment, listener] of [
  ['after its answer', (request, response) => response.end('ok', () => request.socket.destroy())],
  [
    'as the next request arrives',
    ({ socket }, response) => {
      if (socket.wasUsed) socket.resetAndDestroy();
      else response.end('ok');
      socket.wasUsed = true;
    },
  ],
] as const) {
  test(`a connection that the server closes ${moment} fails no step`, async (t) => {
    const { url } = await serve(t, listener);
    await stepsPass(
      `- {type: http, url: "${url}", range: [GET, GET, POST, POST, PUT, PATCH, DELETE, GET], method: "{{.value}}"}\n`,
    );
  });
}

test('a request that changes something and that the server dies on is sent once, and fails', async (t) => {
  const methods = [];
  const { url } = await serve(t, (request, response) => {
    methods.push(request.method);
    if (request.method === 'GET') response.end();
    else request.socket.destroy();
  });
  const sequence = ['GET', 'POST', 'GET', 'PUT', 'GET', 'DELETE'];
  const { stdout } = await stepsFail(
    sequence.map((method) => `- {type: http, method: ${method}, url: "${url}"}\n`).join(''),
  );
  assertHolds(stdout, `DELETE ${url}/: the server closed the connection without an answer`);
  assert.deepEqual(methods, sequence);
});

test('an answer that is not HTTP fails the step', async (t) => {
  const { url } = await listen(
    t,
    createTcpServer((socket) => socket.end('220 mail server ready\r\n')),
  );
  assertHolds((await stepsFail(`- {type: http, url: "${url}"}\n`)).stdout, 'does not match the HTTP/1.1 protocol');
});

test('resolve and unix_sock say where to connect', async (t) => {
  const { port } = await serveEcho(t);
  const socketPath = new Project().path('s.sock');
  await listen(t, createServer(echoing()), socketPath);
  await stepsPass(`
    - type: http
      url: http://shop.test:${port}
      resolve: [other.test:1:127.0.0.2, "shop.test:${port}:127.0.0.1"]
      assertions: ["result.bodyjson.headers.host ShouldEqual shop.test:${port}"]
    - {type: http, url: "http://localhost/a", unix_sock: "${socketPath}", assertions: [result.bodyjson.url ShouldEqual /a]}`);
});

test('a certificate is verified unless the step trusts it or turns that off', async (t) => {
  const { port } = await listen(t, createTlsServer(SERVER, echoing()));
  const step = (keys: string, host = 'localhost') =>
    `- {type: http, url: "https://${host}:${port}", resolve: ["${host}:${port}:127.0.0.1"], ${keys}}\n`;
  const files = { 'ca.pem': SERVER.cert };
  const trusting = step('ignore_verify_ssl: true') + step('tls_root_ca: ca.pem, headers: {Host: other.test}');
  await stepsPass(trusting + step(`tls_root_ca: ${JSON.stringify(SERVER.cert)}`), files);
  await stepsPass(step('tls_root_ca: ca.pem'), { 'ca.pem': Buffer.from(`\uFEFF${SERVER.cert}`, 'utf16le') });
  await stepsPass(step(''), files, [], { SSL_CERT_FILE: 'ca.pem' });

  // The trusting steps leave connections open, which the others must not inherit.
  const { stdout } = await stepsFail(
    trusting + step('') + step('tls_root_ca: ca.pem', 'wrong.test') + step('tls_root_ca: gone.pem'),
    files,
  );
  assertHolds(stdout, 'self-signed certificate', "does not match certificate's altnames", 'gone.pem: no such file');
});

test('a client certificate is presented', async (t) => {
  const options = { ...SERVER, ca: CLIENT.cert, requestCert: true, rejectUnauthorized: true };
  const { port } = await listen(
    t,
    createTlsServer(options, ({ socket }, response) => response.end(socket.getPeerCertificate().subject.CN)),
  );
  const step = `type: http, url: "https://127.0.0.1:${port}", ignore_verify_ssl: true`;
  const files = { 'c.pem': CLIENT.cert, 'k.pem': CLIENT.key, 'other.pem': SERVER.key };
  await stepsPass(
    `- {${step}, tls_client_cert: c.pem, tls_client_key: k.pem, assertions: [result.body ShouldEqual client.test]}\n`,
    files,
  );
  await stepsFail(`- {${step}}\n`);
  assertHolds(
    (await stepsFail(`- {${step}, tls_client_cert: c.pem, tls_client_key: other.pem}\n`, files)).stdout,
    'cannot be used',
  );
});

/** A proxy that answers plain requests itself, and leads every tunnel to one loopback port. */
async function serveProxy(t, tunnelPort?: number) {
  const received = [];
  const server = createServer(echoing(received)).on('connect', ({ url, headers }, socket) => {
    received.push({ url, headers });
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(tunnelPort, '127.0.0.1').on('error', () => {})).pipe(socket);
  });
  return { ...(await listen(t, server)), received };
}

test('a plain request goes to the proxy of the step or of the environment', async (t) => {
  const { port, url, received } = await serveProxy(t);
  await stepsPass(`- {type: http, url: "http://shop.test/a?b", proxy: "http://ann:pw@127.0.0.1:${port}"}\n`);
  await stepsPass('- {type: http, url: "http://shop.test/env"}\n', {}, [], { HTTP_PROXY: url });
  assert.deepEqual(
    received.map(({ url, headers }) => [url, headers.host, headers['proxy-authorization']]),
    [
      ['http://shop.test/a?b', 'shop.test', `Basic ${btoa('ann:pw')}`],
      ['http://shop.test/env', 'shop.test', undefined],
    ],
  );
});

test('https goes through a tunnel, and is still verified', async (t) => {
  const target = await listen(t, createTlsServer(SERVER, echoing()));
  const { url, received } = await serveProxy(t, target.port);
  const step = `type: http, url: "https://localhost:${target.port}/a", proxy: "${url}"`;
  await stepsPass(`- {${step}, range: 2, tls_root_ca: ca.pem, assertions: [result.bodyjson.url ShouldEqual /a]}\n`, {
    'ca.pem': SERVER.cert,
  });
  assert.deepEqual(
    received.map(({ url }) => url),
    [`localhost:${target.port}`],
  );
  assertHolds((await stepsFail(`- {${step}}\n`)).stdout, 'self-signed certificate');
});

test('HTTP/2 goes through a tunnel, with TLS and without', async (t) => {
  const servers = { http: createHttp2Server(echoing()), https: createSecureServer(SERVER, echoing()) };
  const proxies = [];
  let steps = '';
  for (const [scheme, server] of Object.entries(servers)) {
    const proxy = await serveProxy(t, (await listen(t, server)).port);
    proxies.push(proxy);
    const route = `url: "${scheme}://localhost:1", proxy: "${proxy.url}", tls_root_ca: ca.pem`;
    steps += `- {type: http, ${route}, range: 2, http_version: 2, assertions: [result.httpversion ShouldEqual 2]}\n`;
  }
  await stepsPass(steps, { 'ca.pem': SERVER.cert });
  assert.deepEqual(
    proxies.flatMap(({ received }) => received.map(({ url }) => url)),
    ['localhost:1', 'localhost:1'],
  );
});

test('a SOCKS5 proxy carries the request', async (t) => {
  const target = await serveEcho(t);
  const socks = createTcpServer((socket) => {
    socket.once('data', () => {
      socket.write(Buffer.from([5, 0]));
      socket.once('data', () => {
        socket.write(Buffer.from([5, 0, 0, 1, 127, 0, 0, 1, 0, 0]));
        socket.pipe(connect(target.port, '127.0.0.1').on('error', () => {})).pipe(socket);
      });
    });
  });
  const { port, connections } = await listen(t, socks);
  const { stderr } = await stepsPass(`- {type: http, url: "${target.url}/a", proxy: "socks5://127.0.0.1:${port}"}\n`);
  assert.deepEqual([connections(), target.received[0].url, stderr], [1, '/a', '']);
});

test('the proxy of the environment spares the machine itself and NO_PROXY', () => {
  const env = {
    http_proxy: 'proxy.test:1',
    HTTPS_PROXY: 'http://proxy.test:2',
    NO_PROXY: 'a.test, .b.test,c.test:81,192.0.2.0/24',
  };
  const portFor = (url: string) => proxyFor(new URL(url), undefined, env)?.port;
  const direct = ['localhost', '127.0.0.9', '[::1]', 'a.test', 'x.a.test', 'x.b.test', 'c.test:81', '192.0.2.7'];
  for (const host of direct) assert.equal(portFor(`http://${host}`), undefined, host);
  for (const host of ['xa.test', 'b.test', 'c.test', '198.51.100.7'])
    assert.equal(portFor(`http://${host}`), '1', host);
  assert.equal(portFor('https://d.test'), '2');
});

test('a bad proxy in the environment is named by its variable', () => {
  const origin = new URL('https://shop.test');
  assert.throws(() => proxyFor(origin, undefined, { https_proxy: 'a:b:c' }), /the address in https_proxy has no valid/);
  assert.throws(() => proxyFor(origin, undefined, { HTTPS_PROXY: 'ftp://a' }), /HTTPS_PROXY must be http, https or/);
});
