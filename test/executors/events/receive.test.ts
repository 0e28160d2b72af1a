import assert from 'node:assert/strict';
import { connect, createServer } from 'node:net';
import { type TestContext, test } from 'node:test';
import { startFeed } from '../../services/feed.ts';
import { assertHolds, assertLacks, Project } from '../../support/krait.ts';
import { listen, serve } from '../../support/servers.ts';
import { assertCases } from './cases.ts';

const receive = (keys: object = {}) => ({ type: 'receive', from: 'l', within: '20s', ...keys });
const briefly = (keys: object) => receive({ within: '100ms', ...keys });
const forbid = (match: unknown) => briefly({ count: 0, match });
const projectOf = (suite: object, files = {}) => new Project({ 's.yml': JSON.stringify(suite, null, 1), ...files });

async function arrange(t: TestContext) {
  const { url, port } = await startFeed(t);
  const open = (topic = 'a') => ({ type: 'http', url: `${url}/lines/${topic}`, listen: 'l' });
  const send = (...lines: string[]) => ({ type: 'http', method: 'POST', url: `${url}/send/a`, body: lines.join('\n') });
  /** Once the last line has been taken, the others are certain to be there. */
  const given = (...lines: string[]) => [open(), send(...lines, 'end'), receive({ match: { text: 'end' } })];
  return { port, open, send, given };
}

test('receive takes the messages that match, and leaves the others', async (t) => {
  const { open, given } = await arrange(t);
  const texts = (...wanted: string[]) => [{ '$.messages[*].text ShouldJSONEqual': wanted }];
  await assertCases([
    [
      [
        ...given('a1', 'b', 'a2', 'a3'),
        receive({ match: { text: { $regexp: '^a' } }, count: 2, assertions: texts('a1', 'a2') }),
        briefly({ count: 2, exact: true, assertions: texts('b', 'a3') }),
        briefly({ count: 0 }),
      ],
      'silent',
    ],
    [[...given('a'), receive(), briefly({})], 'fails', 'but got none', 'took 2 messages, last of all line "a"'],
    [[...given('a'), briefly({ count: 2 })], 'fails', 'expected 2 messages from "l" within 0.1 s, but got 1'],
    [[...given('a', 'b'), receive({ exact: true })], 'fails', 'but one more came', 'the one too many: b'],
    [[...given('a'), briefly({ count: 0, retry: 1 })], 'fails', 'but one came'],
    [[...given('a'), briefly({ count: 0, expect_error: true })], 'fails', 'but one came'],
    [
      [
        ...given('{"id": 9007199254740993}'),
        receive({ assertions: ['$.messages[0].json.id ShouldEqual 9007199254740993'] }),
      ],
      'silent',
    ],
    [
      [...given('{"error'), receive({ assertions: ['result.messages[0].json.error ShouldBeNil'] })],
      'warns',
      'not valid JSON',
    ],
    [[...given('a'), receive({ match: { text: 'b' }, timeout: '100ms' })], 'fails', 'timed out', 'closest is line "a"'],
    [[...given('a'), receive({ within: undefined, timeout: 30 })], 'notes', '"within" says how long to wait'],
    [[open(), briefly({})], 'fails', 'nothing came since the listener started'],
    [[...given('a'), open(), briefly({ count: 0 })], 'notes', 'without the 1 message that no step took'],
    [[open(), open(), briefly({ count: 0 })], 'silent'],
    [[open(), briefly({ match: { topic: 'made' } })], 'fails', 'no message can have the topic "made"'],
    [[open(), open('b')], 'fails', '"l" already listens to http 127.0.0.1'],
    [[{ ...open(), listen: 'events' }, receive({ from: 'evnts' })], 'fails', 'did you mean "events"?'],
    [[open(), receive({ count: -1 })], 'fails', 'count must be 0 or more'],
    [[open(), receive({ within: 'soon' })], 'fails', 'within must be'],
  ]);
});

test('count: 0 does not hold on a pattern that could see nothing', async (t) => {
  const { open, given } = await arrange(t);
  await assertCases([
    [[...given('{"id": 8}', 'plain'), forbid({ json: { id: 7 } })], 'silent'],
    [[...given('{"id": 7}'), forbid({ json: { id: 7 } })], 'fails', 'but one came'],
    [[...given('{"id": 7}'), forbid({ json: { id: '7' } })], 'warns', 'json.id: expected "7", got 7'],
    [[...given('{"orderId": 7}'), forbid({ json: { orderid: 7 } })], 'warns', 'spelling of a key'],
    [[...given('{"orderId": "7"}'), forbid({ json: { order_id: 7 } })], 'warns', 'json.order_id: expected 7'],
    [[...given('{"orderId": "8"}'), forbid({ json: { order_id: 7 } })], 'silent'],
    [[...given('{"id": 8, "_id": 7}'), forbid({ json: { id: 7 } })], 'silent'],
    [[...given('{"total": "70"}'), forbid({ json: { total: { $gt: 5 } } })], 'warns', 'got "70"'],
    [[...given('{"total": "4"}'), forbid({ json: { total: { $gt: 5 } } })], 'silent'],
    [[...given('{"id": 8}'), forbid({ json: { id: { $not: '7' } } })], 'warns', 'nothing to compare'],
    [[...given('[1, {"aB": 1}]'), forbid({ json: { $contains: [{ a_b: 1 }] } })], 'warns', 'no item matches'],
    [[...given('[["1"]]'), forbid({ json: { $every: [1] } })], 'warns', 'json[0][0]'],
    [[...given('{"id": 7}'), forbid({ json: { id: { $is: 'string' } } })], 'silent'],
    [[...given('{"id": 7}'), forbid({ json: '{"id":7}' })], 'warns', 'got a mapping'],
    [[...given(JSON.stringify({ body: '{"id": 7}' })), forbid({ json: { body: { id: 7 } } })], 'warns', 'json.body'],
    [[...given('{"body": "eyJpZCI6IDd9"}'), forbid({ json: { body: { id: 7 } } })], 'warns', 'json.body'],
    [[...given('{"body": "eyJpZCI6IDd9"}'), forbid({ json: { body: { id: 8 } } })], 'silent'],
    [[...given('{"body": "W3siaWQiOiA3fV0="}'), forbid({ json: { id: 7 } })], 'warns', 'under json.body[0]'],
    [[...given('{"order": {"id": 7}}'), forbid({ json: { 'order.id': 7 } })], 'warns', 'spelling of a key'],
    [[...given('{"order": {"id": 8}}'), forbid({ json: { 'order.id': 7 } })], 'silent'],
    [[...given('[{"id": 8}, {"id": 7}]'), forbid({ json: { id: 7 } })], 'warns', 'but under json[1]'],
    [[...given('{"is": "a", "data": {"id": 7}}'), forbid({ json: { is: 'a', id: 7 } })], 'warns', 'under json.data'],
    [[...given('{"is": "b", "data": {"id": 7}}'), forbid({ json: { is: 'a', id: 7 } })], 'silent'],
    [[...given('{"id": 8}', '{"user": {"id": 7}}'), forbid({ json: { id: 7 } })], 'silent'],
    [[...given('{"id', '{"id": "7"}'), forbid({ json: { id: 7 } })], 'warns', 'expected 7, got "7"'],
    [[...given('data: {"id": 7}'), forbid({ json: { id: 7 } })], 'warns', 'other text around its JSON'],
    [[...given('\0\0\x0e'), forbid({ json: { id: 7 } })], 'warns', 'that is binary'],
    [[...given('\0\0\x0e', '{"id": 8}'), forbid({ json: { id: 7 } })], 'silent'],
    [[open(), forbid({ topic: 'made' })], 'warns', 'gets only those of line'],
    [[open(), forbid({ topic: 'line', headers: { a: { $exists: false } } })], 'silent'],
    [[open(), forbid({ headers: { a: 'b' } })], 'warns', 'have no headers'],
    [[...given('{"id": 7'), forbid({ json: { id: 7 } })], 'warns', 'JSON is broken'],
    [[...given('{"id": 7}'), forbid({ text: { id: 7 } })], 'fails', 'is text'],
    [[open(), forbid({ total: 7 })], 'fails', 'no field "total"'],
    [[open(), forbid({ key: 'a' })], 'fails', 'no field "key"'],
    [[open(), forbid('made')], 'fails', 'a pattern for a message is a mapping'],
    [[open(), forbid({ text: { $regex: 'a' } })], 'fails', 'did you mean "$regexp"?'],
    [[open(), forbid({ text: { $regexp: '(' } })], 'fails', 'invalid regular expression'],
  ]);
});

test('a failure shows the closest message first, with where it differs and without credentials', async (t) => {
  const { open } = await arrange(t);
  const lines = ['{"id": 1, "state": "new"}', '{"id": 7, "state": "new", "password": "hunter-4821"}', 'plain', 'end'];
  const { url } = await serve(t, (_, response) => response.write(`${lines.join('\n')}\n`));
  const steps = [
    { ...open(), url },
    receive({ match: { text: 'end' } }),
    briefly({ match: { json: { id: 7, state: 'paid' } } }),
  ];
  const { stdout, project } = await projectOf({ testcases: [{ name: 'c', steps }] }).fails(['s.yml', '--report=html']);
  assert.match(
    stdout,
    /closest is line \{"id": 7.*\n.*json.state: expected "paid", got "new"\n.*also came:\n.*"id": 1.*\n.*plain/,
  );
  assertLacks(stdout + project.read('test_results.html'), 'hunter-4821');
});

test('a failure shows each message once', async (t) => {
  const { given } = await arrange(t);
  const steps = [
    [...given('{"a": "short-one"}'), briefly({ match: { json: { b: 1 } } })],
    [...given('{"a": "deep-one", "c": {"d": {"e": "far-down"}}}'), briefly({ match: { json: { b: 1 } } })],
    [...given('wanted-one', 'surplus-one'), briefly({ exact: true })],
  ];
  const testcases = steps.map((steps, index) => ({ name: `c${index}`, steps }));
  const { stdout } = await projectOf({ testcases }).fails(['s.yml']);
  for (const text of ['short-one', 'deep-one', 'far-down', 'wanted-one', 'surplus-one']) {
    assert.equal(stdout.split(text).length - 1, 1, `${text} in ${stdout}`);
  }
  assertHolds(stdout, 'the closest has the topic "line"', 'the one too many has the topic "line"');
});

test('under a before, a case sees only what has come since it began', async (t) => {
  const { open, send } = await arrange(t);
  const leaves = { name: 'leaves', steps: [send('left', 'taken'), receive({ match: { text: 'taken' } })] };
  const testcases = [leaves, { name: 'sees none', steps: [briefly({ count: 0 })] }];
  await projectOf({ before: [open()], testcases, after: [receive({ count: 2 })] }).passes(['s.yml', '--strict']);
  const context = { '_context.yml': JSON.stringify({ before: [open()] }) };
  await projectOf({ before: [open('other')].map((step) => ({ ...step, listen: 'm' })), testcases }, context).passes([
    's.yml',
    '--strict',
  ]);
  const { stdout } = await projectOf({ testcases: [{ name: 'opens', steps: [open()] }, leaves] }).fails(['s.yml']);
  assertHolds(stdout, 'no listener named "l"');
});

test('under a before, what was still on its way when a case began is not seen', async (t) => {
  const { port, send } = await arrange(t);
  // It passes on what the server sends only when the client has said something.
  const sluggish = createServer((client) => {
    const server = connect(port, '127.0.0.1').on('error', () => {});
    server.once('data', (head) => {
      client.write(head);
      server.pause();
      client.once('data', () => server.pipe(client));
    });
    client.pipe(server);
  });
  const open = { type: 'websocket', url: `ws://127.0.0.1:${(await listen(t, sluggish)).port}/ws/a`, listen: 'l' };
  const steps = [
    { type: 'websocket', to: 'l', send: 'new' },
    receive({ assertions: ['$.messages[0].text ShouldEqual new'] }),
  ];
  await assertCases([[steps, 'silent']], { before: [open, send('old')] });
});

test('a listener that is flooded past its limit fails receive', async (t) => {
  const { url } = await serve(t, (request, response) => response.write('1\n'.repeat(Number(request.url.slice(1)))));
  const flood = (count: number) => ({ type: 'http', url: `${url}/${count}`, listen: 'l' });
  await assertCases([
    [[flood(250_001), receive({ count: 0, match: { text: '2' } })], 'fails', 'more than 250000 messages or 128 MiB'],
  ]);
});

test('count: 0 does not believe a server that has fallen silent', async (t) => {
  const { port } = await arrange(t);
  const oneWay = createServer((client) => {
    const server = connect(port, '127.0.0.1').on('error', () => {});
    client.once('data', (handshake) => server.write(handshake)).on('end', () => server.destroy());
    server.pipe(client);
  });
  const open = { type: 'websocket', url: `ws://127.0.0.1:${(await listen(t, oneWay)).port}/ws/a`, listen: 'l' };
  await assertCases([[[open, briefly({ count: 0 })], 'fails', 'no longer listens', 'no answer within 10 s']]);
});

test("a user's executors named receive and websocket win", async () => {
  const own = (name: string) => [
    `lib/${name}.yml`,
    `executor: ${name}\nsteps: [{script: "true"}]\noutput: {who: me}\n`,
  ];
  const steps = ['receive', 'websocket'].map((type) => ({ type, assertions: ['result.who ShouldEqual me'] }));
  await projectOf({ testcases: [{ name: 'c', steps }] }, Object.fromEntries([own('receive'), own('websocket')])).passes(
    ['s.yml'],
  );
});
