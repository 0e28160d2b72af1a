import assert from 'node:assert/strict';
import { constants, createSecureServer, createServer } from 'node:http2';
import { createServer as createTlsServer } from 'node:https';
import { test } from 'node:test';
import { NEEDS_NGINX, startNginx } from '../../services/http/web-servers.ts';
import { assertHolds, stepsFail, stepsPass } from '../../support/krait.ts';
import { echoing, listen, makeCertificate } from '../../support/servers.ts';

const SERVER = makeCertificate('localhost');

test('each version gets the same from nginx', NEEDS_NGINX, async (t) => {
  const { plain, h2c, secure, cert } = await startNginx(
    t,
    `gzip on; gzip_types text/plain; gzip_min_length 1; client_max_body_size 1k;
    location /in { add_header Set-Cookie "sid=7; Path=/"; return 302 /me; }
    location /me { return 200 "$server_protocol $cookie_sid $http_x_name"; }`,
  );
  const routes = [
    [`http://127.0.0.1:${plain}`, 'auto', '1.1'],
    [`http://127.0.0.1:${h2c}`, '2', '2'],
    [`https://localhost:${secure}`, '1.1', '1.1'],
    [`https://localhost:${secure}`, '2', '2'],
    [`https://localhost:${secure}`, 'auto', '2'],
  ];
  const steps = routes.map(([url, asked, spoken]) => {
    const step = `type: http, http_version: ${asked}, tls_root_ca: ca.pem, resolve: ["localhost:${secure}:127.0.0.1"]`;
    const body = `HTTP/${spoken === '2' ? '2.0' : spoken} 7 Zoë`;
    const checks = `result.httpversion ShouldEqual ${spoken}, result.body ShouldEqual ${body}`;
    return `- {${step}, url: "${url}/in", headers: {X-Name: Zoë}, assertions: [${checks}]}
- {${step}, url: "${url}/me", method: HEAD}
- {${step}, url: "${url}/me", method: PUT, bodyfile: big, assertions: [result.statuscode ShouldEqual 413]}\n`;
  });
  await stepsPass(steps.join(''), { 'ca.pem': cert, big: Buffer.alloc(8_000_000) });
  const { stdout } = await stepsFail(`- {type: http, http_version: 2, url: "http://127.0.0.1:${plain}/me"}\n`);
  assertHolds(stdout, 'the server does not speak HTTP/2 without TLS', '--http2-prior-knowledge');
  assertHolds((await stepsFail(`- {type: http, url: "http://127.0.0.1:${h2c}/me"}\n`)).stdout, 'set http_version: 2');
});

test('2 insists where auto falls back, and both verify the certificate', async (t) => {
  const old = await listen(t, createTlsServer(SERVER, echoing()));
  const modern = await listen(t, createSecureServer(SERVER, echoing()));
  const step = ({ port }, keys: string) => `- {type: http, url: "https://127.0.0.1:${port}", ${keys}}\n`;
  const auto = 'http_version: auto, ignore_verify_ssl: true, range: 3';
  await stepsPass(
    step(old, `${auto}, assertions: [result.httpversion ShouldEqual 1.1]`) +
      step(modern, `${auto}, assertions: [result.httpversion ShouldEqual 2]`),
  );
  assert.deepEqual([old.connections(), modern.connections()], [1, 1]);
  const { stdout } = await stepsFail(
    step(old, 'http_version: 2, ignore_verify_ssl: true') + step(modern, 'http_version: 2'),
  );
  assertHolds(stdout, 'the server does not offer HTTP/2', 'self-signed certificate');
});

test('a body and repeated headers arrive over HTTP/2, and a kept connection may have been closed', async (t) => {
  const received = [];
  const server = createServer(echoing(received)).on('stream', ({ session }) => session.close());
  const { url } = await listen(t, server);
  await stepsPass(`
    - {type: http, http_version: 2, url: "${url}", method: POST, body: tea, headers: {Host: shop.test, X-A: [1, 2], Connection: close}}
    - {type: http, http_version: 2, url: "${url}", range: 3}`);
  const [{ headers, bytes }] = received;
  assert.deepEqual(
    [headers[':authority'], headers['x-a'], headers['content-length'], `${bytes}`],
    ['shop.test', '1, 2', '3', 'tea'],
  );
});

test('a broken, endless or oversized HTTP/2 response fails the step', async (t) => {
  const half = (stream, then: () => void, headers = {}) => {
    stream.respond(headers);
    stream.write('half', () => setTimeout(then, 20));
  };
  // Node's own `close` would end the body properly first.
  const resetWithoutError = (stream) => {
    const handle = Object.getOwnPropertySymbols(stream).find(({ description }) => description === 'kHandle');
    stream[handle].rstStream(constants.NGHTTP2_NO_ERROR);
  };
  const faults = {
    reset: [(stream) => half(stream, () => stream.destroy(new Error('gone'))), 'cut off after 4 bytes'],
    died: [(stream) => half(stream, () => stream.session.destroy()), 'cut off after 4 bytes'],
    unplugged: [(stream) => half(stream, () => sockets.at(-1).destroy()), 'cut off after 4 bytes'],
    dropped: [(stream) => half(stream, () => resetWithoutError(stream)), 'cut off after 4 bytes'],
    short: [(stream) => half(stream, () => stream.end(), { 'content-length': 9 }), 'cut off after 4 of 9 bytes'],
    refused: [(stream) => stream.close(constants.NGHTTP2_ENHANCE_YOUR_CALM), 'error code 11 (ENHANCE_YOUR_CALM)'],
    silent: [(stream) => stream.session.destroy(), 'closed the connection without an answer'],
    endless: [(stream) => half(stream, () => {}), 'timed out'],
    large: [(stream) => half(stream, () => stream.end(Buffer.alloc(2_000_000))), 'max_mib sets this limit'],
  };
  const sockets = [];
  const server = createServer().on('connection', (socket) => sockets.push(socket));
  server.on('stream', (stream, headers) => faults[headers[':path'].slice(1)][0](stream.on('error', () => {})));
  const { url } = await listen(t, server);
  const steps = Object.entries(faults).map(
    ([name, [, message]]) =>
      `- {type: http, http_version: 2, url: "${url}/${name}", max_mib: 1, timeout: ${name === 'endless' ? 1 : 20}, ` +
      `expect_error: true, assertions: ["result.err ShouldContainSubstring '${message}'"]}\n`,
  );
  await stepsPass(steps.join(''));
});

test('a response with trailers or without a body is whole', async (t) => {
  const server = createServer(({ url }, response) => {
    response.addTrailers({ 'x-sum': '7' });
    response.writeHead(url === '/empty' ? 204 : 200).end('tea');
  });
  const { url } = await listen(t, server);
  await stepsPass(`
    - {type: http, http_version: 2, url: "${url}", assertions: [result.body ShouldEqual tea]}
    - {type: http, http_version: 2, url: "${url}/empty", assertions: [result.statuscode ShouldEqual 204]}`);
});

test('a repeated response header keeps each of its values', async (t) => {
  const { url } = await listen(
    t,
    createServer((_, response) => response.writeHead(200, { 'x-a': ['1, 2', '3'] }).end()),
  );
  const checks = 'result.allheaders.X-A ShouldHaveLength 2, result.allheaders.X-A ShouldContain 3';
  await stepsPass(`- {type: http, http_version: 2, url: "${url}", assertions: [${checks}]}\n`);
});
