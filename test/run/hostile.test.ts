import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../support/krait.ts';
import { listen, serve, serveEcho } from '../support/servers.ts';

const OK = 'HTTP/1.1 200 OK\r\n';
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;

function writeForever(socket: Socket, text: string, pauseMs = 0): void {
  socket.write(text, (error) => error || setTimeout(writeForever, pauseMs, socket, text, pauseMs));
}

function afterHead(head: string, then: (socket: Socket) => void) {
  return (socket: Socket) => socket.write(head, () => then(socket));
}

// 300 MiB of zeros in 300 KiB.
const BOMB = Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20))));

const SERVERS: Record<string, [answer: (socket: Socket) => void, cause: string, timeout?: string]> = {
  'resets the connection': [(socket) => socket.resetAndDestroy(), 'connection reset'],
  'resets it in the body': [afterHead(`${CHUNKED}1\r\nx\r\n`, (socket) => socket.resetAndDestroy()), 'GET http'],
  'resets it in a body of no stated length': [
    afterHead(`${OK}\r\nhalf`, (socket) => setTimeout(() => socket.resetAndDestroy(), 300)),
    'the response was cut off after 4 bytes',
  ],
  'stalls in the head': [(socket) => socket.write(OK), 'timed out', '500ms'],
  'drips its body': [afterHead(CHUNKED, (socket) => writeForever(socket, '1\r\nx\r\n', 20)), 'timed out', '500ms'],
  'never ends its body': [
    afterHead(`${OK}\r\n`, (socket) => writeForever(socket, 'x'.repeat(2 ** 22))),
    'the response body is larger than 256 MiB',
  ],
  'never ends its head': [
    afterHead(OK, (socket) => writeForever(socket, 'A: b\r\n'.repeat(1e5))),
    'head of the response is too large',
  ],
  'sends a small body that inflates': [
    afterHead(`${OK}Content-Encoding: gzip\r\nContent-Length: ${BOMB.length}\r\n\r\n`, (socket) => socket.end(BOMB)),
    'the response body is larger than 256 MiB',
  ],
  'sends a malformed chunk': [(socket) => socket.end(`${CHUNKED}zz\r\nx\r\n0\r\n\r\n`), 'the response was cut off'],
  'gives two lengths': [
    (socket) => socket.end(`${OK}Content-Length: 1\r\nContent-Length: 2\r\n\r\nxx`),
    'Content-Length',
  ],
  'redirects for ever': [
    (socket) => socket.end('HTTP/1.1 302 Found\r\nLocation: /\r\nConnection: close\r\nContent-Length: 0\r\n\r\n'),
    'stopped after 10 redirects',
  ],
};

describe('a step fails with the cause when the server', { concurrency: 2 }, () => {
  for (const [name, [answer, cause, timeout = '30s']] of Object.entries(SERVERS)) {
    test(name, async (t) => {
      const server = createServer((socket) => socket.once('data', () => answer(socket)));
      const { url } = await listen(t, server);
      const step = `- {type: http, url: "${url}", timeout: ${timeout}, assertions: [result.statuscode ShouldNotEqual 500]}\n`;
      const { stdout } = await stepsFail(step, {}, [], { NODE_OPTIONS: '--max-old-space-size=200' });
      assertHolds(/error: .*/.exec(stdout)?.[0] ?? stdout, cause);
    });
  }
});

test('a value cannot add a header or a request', async (t) => {
  const { url, received } = await serveEcho(t);
  const value = 'a\\r\\nX-Added: 1';
  for (const keys of [`headers: {X-A: "${value}"}`, `headers: {"${value}": b}`, `method: "GET / HTTP/1.1${value}"`]) {
    await stepsFail(`- {type: http, url: "${url}", ${keys}}\n`);
  }
  await new Project({ 's.yml': suiteOf(`- {type: http, url: "${url}", path: "/ HTTP/1.1${value}"}\n`) }).krait(['run']);
  assert.deepEqual(
    received.filter(({ headers }) => 'x-added' in headers),
    [],
  );
});

test('terminal escapes in a response are shown, not obeyed', async (t) => {
  const text = 'a\x1b[2Jb\x9b2Jc\x1b]0;title\x07';
  const { url } = await serve(t, (_, response) => {
    response.setHeader('Content-Type', 'application/json').end(JSON.stringify({ text, [text]: 1 }));
  });
  const { output, project } = await stepsFail(
    `
    - type: http
      url: ${url}
      info: "{{.result.bodyjson.text}}"
      assertions: [result.bodyjson.text ShouldEqual x, result.bodyjson.a ShouldExist, result.bodyjson ShouldJSONEqual: {}]
    `,
    {},
    ['-vv', '--report=tap', '--report=junit'],
  );
  assertHolds(output, '[2Jb');
  const files = ['venom.log', 'test_results.tap', 'test_results.xml'].map(project.read);
  assertLacks([output, ...files].join(), '\x1b', '\x9b', '\x07');
});

test('names cannot lead a dump or a report out of the output folder', async () => {
  const project = new Project({
    'a/b/s.yml': `
      name: ../../suite
      testcases:
      - name: ../../case
        range: {../../key: 1}
        steps: [{name: ../../step, script: "true"}]
      - name: ..\\..\\case
        steps: [{script: "true"}]
    `,
  });
  assert.equal((await project.krait(['run', '../b/s.yml', '-vv', '--output-dir=out'], {}, 'a/b')).status, 0);
  assert.deepEqual([project.list(), project.list('a'), project.list('a/b')], [['a'], ['b'], ['out', 's.yml']]);
  assert.equal(project.list('a/b/out').filter((name) => name.endsWith('.dump.json')).length, 2);
});

test('a full disk fails the run with the cause', { skip: !existsSync('/dev/full') }, async () => {
  // The temporary file of a report is named after the process, which is the script's parent.
  const { stderr, stdout, project } = await stepsFail('- script: ln -s /dev/full out/.krait-$PPID.tmp\n', {}, [
    '--output-dir=out',
  ]);
  assertHolds(stderr, 'cannot write out/test_results_s.xml: the disk is full');
  assertLacks(stdout, 'final status');
  assert.deepEqual(project.list('out'), []);
});

test('a run that is killed leaves whole reports, and none for what it did not finish', async () => {
  const project = new Project({
    'a.yml': suiteOf('- script: "true"\n'),
    'b.yml': suiteOf('- script: touch waiting; while kill -0 $PPID; do sleep 0.05; done\n'),
  });
  const { child, ended } = project.start(['run', '--output-dir=out', '--report=json']);
  await waitUntil(() => project.has('waiting'));
  child.kill('SIGKILL');
  await ended;
  assert.deepEqual(project.list('out'), ['test_results_a.xml']);
  assert.match(project.read('out/test_results_a.xml'), /<\/testsuites>\s*$/);
});

test('a body in chunks of one byte fits a small heap, and arrives in order', async (t) => {
  const digits = [...'0123456789'].map((digit) => `1\r\n${digit}\r\n`).join('');
  const answer = `${OK}Content-Type: text/plain\r\nTransfer-Encoding: chunked\r\n\r\n${digits.repeat(60_000)}0\r\n\r\n`;
  const { url } = await listen(
    t,
    createServer((socket) => socket.once('data', () => socket.end(answer))),
  );
  const assertions = '[result.body ShouldHaveLength 600000, result.body ShouldMatchRegex ^(?:0123456789)+$]';
  await stepsPass(`- {type: http, url: "${url}", assertions: ${assertions}}\n`, {}, [], {
    NODE_OPTIONS: '--max-old-space-size=40',
  });
});

test('a signal stops steps that wait for nothing', async () => {
  const project = new Project({
    's.yml': suiteOf(`
      - script: (sleep 0.3; kill -TERM $PPID) > /dev/null 2>&1 &
      - {range: 1000000, assertions: [value ShouldNotBeNil]}
    `),
  });
  const { status, stdout } = await project.krait(['run']);
  assert.equal(status, 143);
  assertHolds(stdout, 'interrupted by SIGTERM', 'final status: FAIL');
});
