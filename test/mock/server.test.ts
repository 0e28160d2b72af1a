import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { createServer } from 'node:https';
import { test } from 'node:test';
import { assertHolds, Project, stepsPass } from '../support/krait.ts';
import { closedPort, echoing, listen, makeCertificate, serve, serveEcho } from '../support/servers.ts';
import { startMock } from './support.ts';

const mockAt = (path: string, rest = {}) => ({ request: { path }, response: { body: path }, ...rest });

test('each matcher accepts one body and refuses another', async (t) => {
  const { add, ask } = await startMock(t);
  const cases = [
    ['Equal', 'a', 'a', 'ab'],
    ['Resemble', 'a', 'a', 'b'],
    ['ContainSubstring', 'b', 'abc', 'ac'],
    ['StartWith', 'a', 'ab', 'ba'],
    ['EndWith', 'a', 'ba', 'ab'],
    ['BeEmpty', '', '', 'a'],
    ['AlmostEqual', '1', '1.0', '1.1'],
    ['EqualJSON', '{"a":1,"b":2}', '{"b":2, "a":1}', '{"a":1}'],
    ['Match', '^abc?$', 'ab', 'abcc'],
    ['Match', '^ab|cd', 'xcd', 'xab'],
    ['Match', '(?i)ab', 'xAB', 'a'],
  ];
  for (const [index, [name, value, good, bad]] of cases.entries()) {
    for (const prefix of ['Should', 'ShouldNot']) {
      const path = `/${prefix}/${index}`;
      await add({ request: { path, body: { matcher: prefix + name, value } }, response: {} });
      const statuses = [];
      for (const body of [good, bad]) statuses.push((await ask(path, { method: 'POST', body })).status);
      assert.deepEqual(statuses, prefix === 'Should' ? [200, 666] : [666, 200], `${prefix}${name} ${value}`);
    }
  }
});

test('a request is matched on its query, headers and fields, and a miss names the closest mock', async (t) => {
  const { add, ask } = await startMock(t);
  const request = { method: 'POST', path: '/a', query_params: { q: [1, 2] }, headers: { 'x-key': 'k' } };
  await add({ request: { ...request, body: { 'items[1].id': 7 } }, response: { status: 201 } }, mockAt('/other'));
  await add({ request: { path: '/form', body: { 'name[0]': 'Ada' } }, response: {} });
  const good = { method: 'POST', headers: { 'X-Key': 'k' }, body: '{"items":[{},{"id":7}]}' };
  assert.equal((await ask('/a?q=2&q=1', good)).status, 201);
  assert.equal((await ask('/a?q=2', good)).status, 666);
  assert.equal((await ask('/a?q=2&q=1', { ...good, headers: {} })).status, 666);
  const { closest } = JSON.parse((await ask('/a?q=2&q=1', { ...good, body: '{"items":[{},{"id":8}]}' })).text);
  assert.deepEqual(closest, { mock: 'POST /a', misses: ['body items[1].id: expected 7, got "8"'] });
  assert.equal((await ask('/form', { method: 'POST', body: new URLSearchParams({ name: 'Ada' }) })).status, 200);
});

test('a malformed mock is refused with its position, and changes nothing', async (t) => {
  const { add, admin, ask } = await startMock(t);
  await add(mockAt('/kept'));
  const refusals = {
    '- request:\n    path: {matcher: ShouldMach, value: a}\n  response: {}':
      'line 2, column 21: unknown matcher "ShouldMach"; did you mean "ShouldMatch"?',
    '- request: {path: {matcher: ShouldMatch, value: "("}}\n  response: {}':
      'line 1, column 49: invalid regular expression',
    '- response: {status: ok}': 'line 1, column 22: status must be a whole number',
    '- response: {delay: soon}': 'line 1, column 21: delay must be a time',
    '- response: {headers: {A: "b\\nc"}}': 'line 1, column 27: the header "A"',
    '- response: {}\n- request: {}': 'line 2, column 3: a mock needs a response',
    '- {response: {}, proxy: {}}': 'not both',
    '- proxy: {host: example}': 'host must be an address',
    '- dynamic_response: {engine: go_template, script: "{{if .a}}"}': 'no {{end}}',
    '- dynamic_response: {engine: go_template, script: "{{uper .a}}"}': 'did you mean "upper"?',
    '[{"response": {}': 'invalid YAML',
    '{"response": {}}': 'must be a list of mocks',
  };
  for (const [text, message] of Object.entries(refusals)) {
    const { status, json } = await admin('POST', '/mocks?reset=true', text);
    assert.equal(status, 400, text);
    assertHolds(json.message, message);
  }
  assert.equal((await ask('/kept')).text, '/kept');
  assertHolds((await add({ request: { pth: '/a' }, response: {} })).json.warnings[0], 'did you mean "path"?');
});

test('times, verify, locks, sessions and import', async (t) => {
  const { add, admin, ask } = await startMock(t);
  await add(mockAt('/once', { context: { times: 1 } }), mockAt('/locked'));
  const verdict = async () => {
    const { mocks, history } = (await admin('POST', '/sessions/verify')).json;
    return [mocks.verified, mocks.all_used, history.verified];
  };
  const [{ state }] = (await admin('GET', '/mocks')).json;
  assert.equal((await admin('PUT', `/mocks/${state.id}`, [mockAt('/edited')])).status, 200);
  assert.deepEqual(await verdict(), [false, false, true]);
  for (const path of ['/once', '/edited']) await ask(path);
  assert.deepEqual(await verdict(), [true, true, true]);
  assert.equal((await ask('/once')).status, 666);
  assert.deepEqual(await verdict(), [false, true, false]);
  assert.equal((await admin('DELETE', `/mocks/${state.id}`)).status, 409);
  assert.equal((await admin('GET', '/history?filter=^/once')).json.length, 2);
  assert.equal((await admin('GET', '/history/summary')).json.length, 8);

  const exported = (await admin('GET', '/sessions')).json;
  await admin('POST', '/mocks/lock', [state.id]);
  await admin('POST', '/sessions?name=next');
  await admin('POST', '/reset');
  assert.deepEqual([(await ask('/edited')).status, (await ask('/once')).status], [200, 666]);
  await admin('POST', '/reset?force=true');
  assert.equal((await ask('/edited')).status, 666);
  await admin('POST', '/sessions/import', exported);
  assert.deepEqual((await admin('GET', '/sessions')).json, exported);
  assert.deepEqual(await verdict(), [false, true, false]);
  assert.equal((await admin('GET', '/history?session=none')).status, 404);
});

test('a bounded history says what it dropped, and remembers that it held a failure', async (t) => {
  const { admin, ask } = await startMock(t, ['--history-retention=2', 'm.yml'], {
    'm.yml': '- {request: {path: /a}, response: {}}',
  });
  for (const path of ['/missing', '/a?n=1', '/a?n=2', '/a?n=3']) await ask(path);
  const { json, headers } = await admin('GET', '/history');
  assert.deepEqual(
    json.map(({ request }) => request.query_params.n[0]),
    ['2', '3'],
  );
  assert.equal(headers.get('X-History-Dropped'), '2');
  const { history } = (await admin('POST', '/sessions/verify')).json;
  assert.deepEqual([history.verified, history.dropped], [false, 2]);
});

test('the admin port refuses web pages, other host names and a wrong token', async (t) => {
  const { admin, adminUrl } = await startMock(t, ['--token=s3cret']);
  const statusWith = async (headers: object) => (await admin('POST', '/reset', undefined, headers)).status;
  const Authorization = 'Bearer s3cret';
  assert.equal(await statusWith({ Authorization }), 200);
  assert.equal(await statusWith({}), 401);
  assert.equal(await statusWith({ Authorization: 'Bearer wrong' }), 401);
  assert.equal(await statusWith({ Authorization, Origin: 'http://page.test' }), 403);
  assert.equal(await statusWith({ Authorization, 'Sec-Fetch-Site': 'cross-site' }), 403);
  const [response] = await once(
    get(`${adminUrl}/history`, { headers: { Authorization, Host: 'page.test' } }),
    'response',
  );
  assert.equal(response.resume().statusCode, 403);
});

test('the command says why it cannot start', async (t) => {
  const project = new Project({ 'm.yml': '- response:\n    status: 7\n' });
  const { port } = await serveEcho(t);
  const endings = [
    [['m.yml'], 'm.yml:2:13'],
    [['--port=0', `--admin-port=${port}`], 'the port is in use'],
    [['--port=x'], 'whole number'],
  ] as const;
  for (const [args, message] of endings) {
    const { status, output } = await project.krait(['mock', ...args]);
    assert.equal(status, 2);
    assertHolds(output, message);
  }
});

test('it serves over TLS', async (t) => {
  const { cert, key } = makeCertificate('localhost');
  const { adminUrl } = await startMock(t, ['--tls-cert=c.pem', '--tls-key=k.pem'], { 'c.pem': cert, 'k.pem': key });
  await stepsPass(`- {type: http, url: "${adminUrl.replace('127.0.0.1', 'localhost')}/version", tls_root_ca: c.pem}`, {
    'c.pem': cert,
  });
});

test('a dropped connection gives way to the next mock, and a delay is recorded', async (t) => {
  const { add, admin, ask } = await startMock(t);
  await add({ response: { body: 'late', delay: '30ms' } }, { response: { drop: true }, context: { times: 1 } });
  await assert.rejects(ask('/'));
  assert.equal((await ask('/')).text, 'late');
  const [dropped, delayed] = (await admin('GET', '/history')).json;
  assert.deepEqual([dropped.response.status, delayed.context.delay], [0, '30ms']);
});

test('proxies', async (t) => {
  const { add, ask, url } = await startMock(t);
  const echo = await serveEcho(t);
  const moved = await serve(t, (_, response) => response.writeHead(302, { Location: `${echo.url}/new` }).end());
  const endless = await serve(t, (_, response) => {
    const pour = () => response.write(Buffer.alloc(2 ** 20));
    response.on('drain', pour);
    pour();
  });
  const secure = `https://127.0.0.1:${(await listen(t, createServer(makeCertificate('localhost'), echoing()))).port}`;
  const proxies = {
    '/plain': { host: `${echo.url}/base`, headers: { 'X-Set': 'new' } },
    '/kept': { host: echo.url, keep_host: true },
    '/moved': { host: moved.url },
    '/followed': { host: moved.url, follow_redirect: true },
    '/endless': { host: endless.url },
    '/closed': { host: `http://127.0.0.1:${await closedPort()}` },
    '/untrusted': { host: secure },
    '/trusted': { host: secure, skip_verify_tls: true },
  };
  await add(...Object.entries(proxies).map(([path, proxy]) => ({ request: { path }, proxy })));
  const seen = async (path: string, init?: RequestInit) => JSON.parse((await ask(path, init)).text);
  const plain = await seen('/plain?a=%20', { method: 'PUT', body: 'x', headers: { 'x-set': 'old' } });
  assert.deepEqual(
    [plain.url, plain.body, plain.headers['x-set'], plain.headers.host],
    ['/base/plain?a=%20', 'x', 'new', new URL(echo.url).host],
  );
  assert.equal((await seen('/kept')).headers.host, new URL(url).host);
  assert.equal((await ask('/moved', { redirect: 'manual' })).status, 302);
  const headers = { Authorization: 'Basic walrus', 'Proxy-Authorization': 'Basic walrus', Cookie: 'a=walrus' };
  const followed = await seen('/followed', { redirect: 'manual', headers });
  assert.equal(followed.url, '/new');
  assert.doesNotMatch(JSON.stringify(followed.headers), /walrus/);
  assertHolds((await seen('/endless')).message, 'the body is larger than 32 MiB');
  assertHolds((await seen('/closed')).message, 'connection refused');
  assert.deepEqual([(await ask('/untrusted')).status, (await ask('/trusted')).status], [602, 200]);
});

const ORDER = {
  method: 'POST',
  headers: { 'X-User': 'ada' },
  body: '{"name":"box","items":[{"n":1},{"n":2}],"no":null}',
};

test('Go templates', async (t) => {
  const { add, ask } = await startMock(t);
  const render = async (template: string) => {
    await add({ dynamic_response: { engine: 'go_template', script: `body: |-\n  ${template}` } });
    return (await ask('/orders/7?q=a&q=b', ORDER)).text;
  };
  const outputs = {
    '{{.Request.Method}} {{.Request.Headers.Get "x-user"}} {{index .Request.QueryParams.q 1}}': 'POST ada b',
    '{{range $i, $item := .Request.Body.items}}{{if $i}}, {{end}}{{$item.n}}{{end}}': '1, 2',
    '{{range .Request.Body.none}}a{{else}}b{{end}} {{.Request.Body.none | default "c"}}': 'b c',
    '{{$n := 1}}{{if eq .Request.Method "GET"}}a{{else if .Request.Body.name}}{{$n = 5}}b{{end}} {{- add $n 2}}': 'b7',
    '{{with .Request.Body}}{{.name | upper}}{{$.Request.Path}}{{end}}': 'BOX/orders/7',
    '{{and .Request.Body.none (index .Request.Body.none 0) | not}}': 'true',
    '{{toJson .Request.Body.items}} {{regexFind "[0-9]+" .Request.Path}}': '[{"n":1},{"n":2}] 7',
    '{{date "Mon 2 Jan 2006 15:04" 86400}}': 'Fri 2 Jan 1970 00:00',
  };
  for (const [template, output] of Object.entries(outputs)) assert.equal(await render(template), output);
  assertHolds(await render('{{range until 999}}{{range until 999}}{{end}}{{end}}'), 'loops more than');
  await add({
    dynamic_response: { engine: 'go_template_json', script: '{"status": 201, "body": {"p": "{{.Request.Path}}"}}' },
  });
  const { status, text } = await ask('/j');
  assert.deepEqual([status, text], [201, '{"p":"/j"}']);
});

test('Lua reaches no files or processes, and cannot run for ever', async (t) => {
  const { add, ask } = await startMock(t);
  const run = async (script: string) => {
    await add({ dynamic_response: { engine: 'lua', script } });
    return ask('/orders', ORDER);
  };
  const { status, text } = await run('return {status = 201, body = {#request.body.items, request.path:upper(), {}}}');
  assert.deepEqual([status, text], [201, '[2,"/ORDERS",[]]']);
  assert.equal(
    (await run('x = 1; return {body = tostring(io or os or require or dofile or loadfile or package)}')).text,
    'nil',
  );
  assert.equal((await run('return {body = tostring(x)}')).text, 'nil');
  assertHolds((await run('return {')).text, 'script:1:');
  assertHolds((await run('return 1')).text, 'must give a mapping');
  assertHolds((await run('return {body = ("x"):rep(2^29)}')).text, 'memory');
  const endless = await run('while true do pcall(function() while true do end end) end');
  assert.equal(endless.status, 601);
  assertHolds(endless.text, 'did not end within');
  assert.equal((await run('return {body = "alive"}')).text, 'alive');
});

test('Lua draws new random numbers for each request, and hands data back unchanged', async (t) => {
  const { add, ask } = await startMock(t);
  const lua = (path: string, script: string) => ({ request: { path }, dynamic_response: { engine: 'lua', script } });
  await add(
    lua('/random', 'return {body = math.random(1 << 50)}'),
    lua('/echo', 'string = nil; return {body = request.body.a}'),
    lua('/cycle', 'local t = {}; t.a = t; return t'),
  );
  const drawn = await Promise.all(Array.from({ length: 8 }, () => ask('/random')));
  assert.equal(new Set(drawn.map(({ text }) => text)).size, 8);
  const list = String.raw`[9007199254740993,null,"a\u00001\n\"\\é",0.1,-2,{"b":true},null]`;
  assert.equal((await ask('/echo', { method: 'POST', body: `{"a":${list}}` })).text, list);
  assertHolds((await ask('/cycle')).text, 'holds itself');
});

test('a number in a JSON body is matched by its value', async (t) => {
  const { add, ask } = await startMock(t);
  await add({ request: { body: { amount: 42 } }, response: {} });
  const statuses = [];
  for (const amount of ['42.0', '4.2e1', '42.5', '"42.0"']) {
    statuses.push((await ask('/', { method: 'POST', body: `{"amount":${amount}}` })).status);
  }
  assert.deepEqual(statuses, [200, 200, 666, 666]);
});

test('HEAD gets the length that a mock or the server behind a proxy states', async (t) => {
  const { add, ask } = await startMock(t);
  const { url } = await serve(t, (_, response) => response.writeHead(200, { 'Content-Length': 5 }).end('hello'));
  await add(
    mockAt('/body'),
    mockAt('/stated', { response: { headers: { 'Content-Length': 1234 } } }),
    mockAt('/empty', { response: {} }),
    { request: { path: '/proxy' }, proxy: { host: url } },
  );
  const lengthOf = async (path: string, method = 'HEAD') => (await ask(path, { method })).headers.get('Content-Length');
  const lengths = await Promise.all(['/body', '/stated', '/empty', '/proxy'].map((path) => lengthOf(path)));
  assert.deepEqual(lengths, ['5', '1234', null, '5']);
  assert.equal(await lengthOf('/stated', 'GET'), '0');
});
