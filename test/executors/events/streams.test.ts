import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { startFeed } from '../../services/feed.ts';
import { testEvents } from '../../support/events.ts';
import { listen, makeCertificate, serve } from '../../support/servers.ts';
import { assertCases, type CaseRow } from './cases.ts';

const LISTENERS = {
  'server-sent events': (host: string, topic: string) => ({ type: 'http', url: `http${host}/events/${topic}` }),
  lines: (host: string, topic: string) => ({ type: 'http', url: `http${host}/lines/${topic}` }),
  websocket: (host: string, topic: string) => ({ type: 'websocket', url: `ws${host}/ws/${topic}` }),
};

const hostAt = (port: number) => `://127.0.0.1:${port}`;
const post = (port: number, path: string, body = '') => ({
  type: 'http',
  method: 'POST',
  url: `http${hostAt(port)}${path}`,
  body,
});
const receive = (match?: object, keys = {}) => ({ type: 'receive', from: 'l', match, within: '20s', ...keys });
const silence = receive(undefined, { count: 0, within: '100ms' });

for (const [name, stepFor] of Object.entries(LISTENERS)) {
  testEvents({
    name,
    port: async (t) => (await startFeed(t)).port,
    listen: (port, topic) => stepFor(hostAt(port), topic),
    send: (port, topic, text) => post(port, `/send/${topic}`, text),
  });
}

test('a body is cut into events or lines wherever its chunks end', async (t) => {
  const { port } = await startFeed(t);
  let topicCount = 0;
  const feeding = (kind: string, chunks: string[], ending?: string) => {
    const topic = `t${++topicCount}`;
    const writes = chunks.map((chunk) => post(port, `/raw/${topic}`, chunk));
    const start = { ...LISTENERS[kind](hostAt(port), topic), listen: 'l' };
    return [start, ...writes, ...(ending ? [post(port, `/${ending}/${topic}`)] : [])];
  };
  const events = (chunks: string[], ending?: string) => feeding('server-sent events', chunks, ending);
  await assertCases([
    [
      [
        ...events([': hi\r\n\r\nid: 3\r\nevent: made\r\ndata: {"id":\r', '\ndata: 7}\r\n\r\n']),
        receive({ topic: 'made', id: '3', json: { id: 7 } }),
      ],
      'silent',
    ],
    [[...events(['\uFEFFdata: é\r\r']), receive({ topic: 'message', text: 'é' })], 'silent'],
    [[...events([': only a comment\n\n']), silence], 'silent'],
    [[...events(['data: half'], 'end'), receive()], 'fails', 'the response has ended', 'nothing came'],
    [[...events([], 'end'), { ...silence, within: '20s' }], 'fails', 'the response has ended'],
    [[...events([], 'cut'), { ...silence, within: '20s' }], 'fails', 'the response was cut off'],
    [
      [
        ...feeding('lines', ['{"n"', ': 1}\r\n\n', 'last'], 'end'),
        receive(undefined, {
          count: 2,
          assertions: ['result.messages[0].json.n ShouldEqual 1', 'result.messages[1].text ShouldEqual last'],
        }),
      ],
      'silent',
    ],
    [[...feeding('lines', ['<!DOCTYPE html>\n<form>\n']), receive()], 'fails', 'a page of HTML'],
    [[{ ...events([])[0], assertions: ['result.body ShouldBeEmpty'] }], 'warns', 'the head of the response'],
  ]);
});

test('a WebSocket sends, answers pings, and tells how it was closed', async (t) => {
  const { port } = await startFeed(t);
  const open = (topic: string, keys = {}) => ({ ...LISTENERS.websocket(hostAt(port), topic), listen: 'l', ...keys });
  const to = (keys: object) => ({ type: 'websocket', to: 'l', ...keys });
  const frame = (topic: string, file: string) => ({
    ...post(port, `/raw/${topic}`),
    body: undefined,
    bodyfile: file,
    preserve_bodyfile: true,
  });
  const { url: impostor } = await listen(
    t,
    createServer((socket) =>
      socket.once('data', () => socket.write('HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n')),
    ),
  );
  const rows: CaseRow[] = [
    [[open('a'), to({ send: { id: 7, note: 'é' } }), receive({ text: '{"id":7,"note":"é"}' })], 'silent'],
    [[open('a', { send: ' "as it is" ' }), receive({ text: ' "as it is" ' })], 'silent'],
    [[open('a', { protocols: ['old', 'chat'], assertions: ['result.protocol ShouldEqual chat'] })], 'silent'],
    [[open('a', { protocols: ['old'] })], 'fails', 'the server chose none of the protocols'],
    [[open('a'), to({ close: true }), receive({ topic: 'close', code: 1000 })], 'silent'],
    [[open('a'), to({ close: true }), receive()], 'warns', "took the WebSocket's close, with the code 1000"],
    [
      [
        open('a'),
        to({ close: true }),
        receive(undefined, { assertions: ['result.messages[0].code ShouldEqual 1000'] }),
      ],
      'silent',
    ],
    [[open('a'), { ...silence, match: { topic: 'made' } }], 'warns', 'gets only those of message, close'],
    [[open('a'), to({ close: true }), to({ send: 'late' })], 'fails', 'cannot send to "l": a step closed'],
    [[open('b'), post(port, '/end/b'), receive({ topic: 'close', code: 4001, reason: 'going home' })], 'silent'],
    [[open('c'), post(port, '/end/c'), receive({ text: 'x' }, { count: 0 })], 'fails', 'with the code 4001'],
    [[open('d'), post(port, '/cut/d'), receive({ topic: 'close' })], 'fails', 'no longer listens', 'nothing came'],
    [[open('h'), post(port, '/cut/h'), to({ close: true })], 'fails', 'cannot close "l"'],
    [[open('i'), post(port, '/end/i'), to({ close: true })], 'warns', 'with the code 4001 (going home)'],
    [[open('j'), post(port, '/end/j'), receive({ topic: 'close' }), to({ close: true })], 'silent'],
    [[open('private')], 'fails', 'the server answered 401, not 101: Unauthorized', "'Connection: Upgrade'"],
    [[open('e'), frame('e', 'ping.bin'), receive({ text: 'pong hi' })], 'silent'],
    [
      [
        open('f'),
        frame('f', 'binary.bin'),
        receive({ bytes: '/wA=' }, { assertions: ['result.messages[0].bytes ShouldEqual /wA='] }),
      ],
      'silent',
    ],
    [[open('g'), frame('g', 'invalid.bin'), receive()], 'fails', 'Invalid WebSocket frame'],
    [[open('a', { url: impostor })], 'fails', 'Sec-WebSocket-Accept is wrong'],
    [[open('a', { url: 'localhost/ws' })], 'fails', 'must start with ws://'],
    [[open('a'), to({})], 'fails', 'needs "send" or "close: true"'],
    [[{ ...LISTENERS.lines(hostAt(port), 'a'), listen: 'l' }, to({ send: 'x' })], 'fails', 'which is no WebSocket'],
  ];
  const files = {
    'ping.bin': Buffer.from('89026869', 'hex'),
    'binary.bin': Buffer.from('8202ff00', 'hex'),
    'invalid.bin': Buffer.from('8300', 'hex'),
  };
  await assertCases(rows, {}, files);
});

test("streams and WebSockets take the http step's headers, cookies, auth, TLS and proxy", async (t) => {
  const { port, url } = await startFeed(t);
  const certificate = makeCertificate('feed.test');
  const secure = await startFeed(t, certificate);
  // It knows where feed.test is, which the step by itself does not.
  const proxy = await listen(
    t,
    createServer((client) =>
      client.once('data', () => {
        client.write('HTTP/1.1 200 OK\r\n\r\n');
        client.pipe(connect(secure.port, '127.0.0.1').on('error', () => {})).pipe(client);
      }),
    ),
  );
  const rows = [LISTENERS['server-sent events'], LISTENERS.websocket].flatMap((stepFor): CaseRow[] => {
    const open = (keys: object) => ({ ...stepFor(hostAt(port), 'private'), listen: 'l', ...keys });
    const overTls = (keys: object) => open({ ...stepFor(`s://feed.test:${secure.port}`, 'a'), ...keys });
    const resolve = [`feed.test:${secure.port}:127.0.0.1`];
    return [
      [[open({}), silence], 'fails', 'no longer listens', 'the server answered 401'],
      [[open({ headers: { Authorization: 'Bearer walrus-4821' } }), silence], 'silent'],
      [[open({ auth: { bearer: 'walrus-4821' } }), silence], 'silent'],
      [[{ type: 'http', url: `${url}/login`, cookies: true }, open({ cookies: true }), silence], 'silent'],
      [[overTls({ resolve })], 'fails', 'self-signed'],
      [[overTls({ resolve, tls_root_ca: 'ca.pem' }), silence], 'silent'],
      [[overTls({ proxy: proxy.url, tls_root_ca: 'ca.pem' }), silence], 'silent'],
    ];
  });
  await assertCases(rows, {}, { 'ca.pem': certificate.cert });
});

test('a stream is held to its OpenAPI document, except for its body', async (t) => {
  const { url } = await serve(t, (_, response) =>
    response.writeHead(200, { 'Content-Type': 'application/json' }).write('{}\n'),
  );
  const content = { 'application/json': { schema: { type: 'object', required: ['id'] } } };
  const operation = (status: number) => ({ get: { responses: { [status]: { description: 'd', content } } } });
  const document = {
    openapi: '3.0.3',
    info: { title: 't', version: '1' },
    paths: { '/a': operation(200), '/b': operation(201) },
  };
  const open = (path: string) => ({ type: 'http', openapi: 'api.json', url: url + path, listen: 'l' });
  const rows: CaseRow[] = [
    [[open('/a'), receive()], 'silent'],
    [[open('/b')], 'fails', '200'],
  ];
  await assertCases(rows, {}, { 'api.json': JSON.stringify(document) });
});
