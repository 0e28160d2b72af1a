import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertHolds, stepsFail, stepsPass } from '../../support/krait.ts';
import { listen, serve, serveEcho } from '../../support/servers.ts';

const OK = 'HTTP/1.1 200 OK\r\n';
const SLOPPY = {
  folded: `${OK}X-Note: one\r\n\t two\r\nContent-Length: 3\r\n\r\ntea`,
  spaced: `${OK}X-Note : one two\r\nContent-Length: 3\r\n\r\ntea`,
  twice: `${OK}Content-Length: 99\r\nX-Note: one two\r\nTransfer-Encoding: chunked\r\n\r\n3\r\ntea\r\n0\r\n\r\n`,
  unasked: `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Hints\r\n\r\n${OK}X-Note: one two\r\nContent-Length: 3\r\n\r\ntea`,
};

test('sloppy heads are read as curl reads them, whole or in pieces', async (t) => {
  const server = createServer({ noDelay: true }, (socket) =>
    socket.on('data', async (request) => {
      const [, name, size] = /\/(\w+)\/(\d+)/.exec(String(request));
      for (const piece of SLOPPY[name].match(new RegExp(`.{1,${size}}`, 'gs'))) await sleep(1, socket.write(piece));
    }),
  );
  const { url } = await listen(t, server);
  const checks =
    '[result.statuscode ShouldEqual 200, result.headers.X-Note ShouldEqual one two, result.body ShouldEqual tea]';
  const step = (size: number) =>
    `- {type: http, range: [${Object.keys(SLOPPY)}], url: "${url}/{{.value}}/${size}", assertions: ${checks}}\n`;
  await stepsPass(step(1000) + step(3));
});

test('a head that cannot be mended fails the step, and so does a body that is shorter than it says', async (t) => {
  const broken = [
    `${OK}Transfer-Encoding: unchunked\r\nContent-Length: 9\r\n\r\ntea`,
    `${OK}Transfer-Encoding: chunked, gzip\r\nContent-Length: 9\r\n\r\ntea`,
    `${OK} Content-Length: 9\r\n\r\ntea`,
    `HTTP/1.1 1000 Odd\r\n\r\n${OK}Content-Length: 3\r\n\r\ntea`,
  ];
  const server = createServer((socket) =>
    socket.once('data', (head) => socket.end(broken[/\d+/.exec(String(head))[0]])),
  );
  const { url } = await listen(t, server);
  await stepsPass(`- {type: http, range: ${broken.length}, url: "${url}/{{.index}}", expect_error: true}\n`);
});

test('a request that cannot be written is a mistake, which expect_error does not accept', async (t) => {
  const { url, received } = await serveEcho(t);
  const keys = [
    'headers: {Connection: a b}',
    'headers: {Host: [a, b]}',
    'http_version: 2, headers: {TE: gzip}',
    'http_version: 2, headers: {Authorization: [a, b]}',
    'http_version: 2, method: CONNECT',
  ];
  const { stdout } = await stepsFail(
    keys.map((own) => `- {type: http, url: "${url}", expect_error: true, ${own}}\n`).join(''),
  );
  assert.deepEqual([stdout.split('the request cannot be sent').length - 1, received.length], [keys.length, 0], stdout);
});

test('a body that looks like a sloppy head is left alone', async (t) => {
  const { url } = await serve(t, (_, response) =>
    response.write('', () => setTimeout(() => response.end(SLOPPY.folded), 20)),
  );
  await stepsPass(
    `- {type: http, url: "${url}", assertions: [result.body ShouldHaveLength ${SLOPPY.folded.length}]}\n`,
  );
});

test('written Expect and Transfer-Encoding headers are sent, or else draw a note', async (t) => {
  const { url, received } = await serveEcho(t);
  const step = (headers: string) => `- {type: http, method: POST, url: "${url}", body: tea, headers: {${headers}}}\n`;
  const written = ['Expect: 100-continue', 'Transfer-Encoding: chunked', 'Transfer-Encoding: gzip'];
  const { stdout } = await stepsPass(written.map(step).join(''));
  assertHolds(stdout, 'note: Transfer-Encoding is not sent');
  assert.deepEqual(
    received.map(({ headers, bytes }) => [
      headers.expect,
      headers['transfer-encoding'],
      headers['content-length'],
      `${bytes}`,
    ]),
    [
      ['100-continue', undefined, '3', 'tea'],
      [undefined, 'chunked', undefined, 'tea'],
      [undefined, undefined, '3', 'tea'],
    ],
  );
});

test('an answer to half an upload is read, though the server hangs up', async (t) => {
  const refusal = 'HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\nConnection: close\r\n\r\n';
  const server = createServer((socket) =>
    socket.once('data', (head) => socket.write(head.includes('/mute') ? '' : refusal, () => socket.destroy())),
  );
  const { url } = await listen(t, server);
  const step = 'type: http, method: POST, bodyfile: big, preserve_bodyfile: true';
  const files = { big: Buffer.alloc(16_000_000) };
  await stepsPass(`- {${step}, url: "${url}", range: 20, assertions: [result.statuscode ShouldEqual 413]}\n`, files);
  assert.match((await stepsFail(`- {${step}, url: "${url}/mute"}\n`, files)).stdout, /closed the connection|reset by/);
});

test('a multipart body keeps its boundary under any Content-Type', async (t) => {
  const { url, received } = await serveEcho(t);
  const types = '[application/json, multipart/mixed, "multipart/related; boundary=old; type=a"]';
  await stepsPass(
    `- {type: http, method: POST, url: "${url}", range: ${types}, headers: {content-type: "{{.value}}"}, multipart_form: {a: b}}\n`,
  );
  assert.deepEqual(
    received.map(({ headers, bytes }) => headers['content-type'].replace(/^--(.*)/.exec(bytes)[1], 'B')),
    ['multipart/form-data; boundary=B', 'multipart/mixed; boundary=B', 'multipart/related; type=a; boundary=B'],
  );
});
