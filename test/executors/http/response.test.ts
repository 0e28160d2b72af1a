import assert from 'node:assert/strict';
import { test } from 'node:test';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { assertHolds, stepsFail, stepsPass, stepsWarn } from '../../support/krait.ts';
import { closedPort, echoing, serve, serveEcho } from '../../support/servers.ts';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const answering = (t, headers, body, status = 200) =>
  serve(t, (_, response) => response.writeHead(status, headers).end(body));
const get = (url: string, ...assertions: string[]) => `- ${JSON.stringify({ type: 'http', url, assertions })}\n`;

test('the result has the status, the headers and the body', async (t) => {
  const headers = { 'content-type': 'application/problem+json', 'x-many': ['a', 'b'], 'set-cookie': ['a=1', 'b=2'] };
  const { url } = await answering(t, headers, '{"items":[{"n":1},{"n":0}]}', 418);
  await stepsPass(
    get(
      url,
      'result.statuscode ShouldEqual 418',
      'result.headers.X-Many ShouldMatchRegex ^a$',
      'result.allheaders.X-Many ShouldJSONEqual ["a","b"]',
      'result.headers.Set-Cookie ShouldEqual a=1; b=2',
      'result.headers.content-type ShouldEndWith json',
      'result.body ShouldStartWith {"items"',
      'result.bodyjson.items.items0.n ShouldEqual 1',
      '$.items[?(@.n == 0)] ShouldHaveLength 1',
    ),
  );
  assertHolds((await stepsFail(get(url))).stdout, 'result.statuscode ShouldEqual 200', 'actual    418');
  assertHolds((await stepsFail(get(url, 'result.statuscode ShouldNotEqual 5OO'))).stdout, '"5OO" is not');
});

for (const [coding, compress] of [
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
  ['deflate, gzip', (text) => gzipSync(deflateSync(text))],
] as const) {
  test(`a body in ${coding} (${compress.name || 'both'}) is decoded`, async (t) => {
    const { url } = await answering(t, { ...JSON_TYPE, 'Content-Encoding': coding }, compress('{"a":"é"}'));
    await stepsPass(get(url, 'result.bodyjson.a ShouldEqual é'));
  });
}

test('a body that is not what its encoding says fails the step', async (t) => {
  const { url } = await answering(t, { 'Content-Encoding': 'gzip' }, gzipSync('some text').subarray(0, 15));
  assertHolds((await stepsFail(get(url))).stdout, 'the response body is not valid gzip');
});

for (const [type, bytes, text] of [
  ['text/plain; charset=windows-1252', Buffer.from([0xe9, 0x80]), 'é€'],
  ['text/plain; charset="Shift_JIS"', Buffer.from([0x93, 0xfa]), '日'],
  ['text/plain; charset=unheard-of', Buffer.from('é'), 'é'],
  ['image/png', Buffer.from('abc'), '""'],
] as const) {
  test(`${type} reads as ${text}`, async (t) => {
    const { url } = await answering(t, { 'Content-Type': type }, bytes);
    await stepsWarn(get(url, `result.body ShouldEqual ${text}`, 'result.bodyjson ShouldBeEmpty'), type);
  });
}

test('skip_body does not wait for the body, and skip_headers leaves the headers out', async (t) => {
  const { url } = await serve(t, (_, response) => response.writeHead(200, JSON_TYPE).write('{'));
  await stepsWarn(
    `
    - type: http
      url: ${url}
      skip_body: true
      skip_headers: true
      assertions: [result.statuscode ShouldEqual 200, result.body ShouldBeEmpty, result.headers ShouldBeEmpty]`,
    'the step says skip_body',
  );
});

test('a cut-off body fails the step, whatever its assertions', async (t) => {
  const { url } = await serve(t, (request, response) => {
    response.writeHead(200, request.url === '/sized' ? { 'Content-Length': 10 } : {});
    response.write('abc', () => request.socket.destroy());
  });
  const { stdout } = await stepsFail(get(`${url}/sized`, 'result.err ShouldBeEmpty') + get(url));
  assertHolds(stdout, 'cut off after 3 of 10 bytes', 's.yml:4:5', 'cut off after 3 bytes', 's.yml:5:5');
});

test('a silent server meets the timeout, and its socket is closed', async (t) => {
  const events = [];
  const { url } = await serve(t, (request, response) => {
    if (request.url === '/silent') request.socket.on('close', () => events.push('closed'));
    else response.end(events.join());
  });
  const { stdout } = await stepsFail(`
    - {type: http, url: "${url}/silent", timeout: 500ms}
    - {type: http, url: "${url}", retry: 50, delay: 20ms, assertions: [result.body ShouldEqual closed]}`);
  assertHolds(stdout, 'timed out after 0.5 s');
  assert.equal(stdout.match(/• GET .* FAIL/g).length, 1);
});

test('a refused connection is an error, which expect_error asks for', async (t) => {
  const url = `http://127.0.0.1:${await closedPort()}`;
  assertHolds(
    (await stepsFail(get(url))).stdout,
    `error: GET ${url}/: connection refused`,
    's.yml:4:5',
    `curl ${url}/`,
  );
  await stepsPass(`- {type: http, url: "${url}", expect_error: true}\n`);
  await stepsPass(
    `- {type: http, url: "${url}", expect_error: true, assertions: [result.err ShouldContainSubstring refused]}\n`,
  );
  await stepsFail(
    `- {type: http, url: "${url}", expect_error: true, assertions: [result.err ShouldContainSubstring timed out]}\n`,
  );
  const open = await serveEcho(t);
  assertHolds(
    (await stepsFail(`- {type: http, url: "${open.url}", expect_error: true}\n`)).stdout,
    'ran without an error',
  );
});

function redirecting(t, received = []) {
  const echo = echoing(received);
  return serve(t, (request, response) => {
    const query = new URL(request.url, 'http://any').searchParams;
    if (request.url === '/loop') return response.writeHead(302, { Location: '/loop' }).end();
    if (!query.has('to')) return echo(request, response);
    return response
      .writeHead(Number(query.get('status') ?? 302), { Location: query.get('to'), 'Set-Cookie': 'hop=1' })
      .end();
  });
}

test('redirects carry cookies within the step, and keep the method only for 307 and 308', async (t) => {
  const received = [];
  const { url } = await redirecting(t, received);
  const post = 'type: http, method: POST, body: abc, headers: {Cookie: "own=1; hop=0"}';
  await stepsPass(`
    - {${post}, url: "${url}/?to=/end&status=303"}
    - {${post}, url: "${url}/?to=/end&status=307"}
    - {type: http, url: "${url}/next-step"}
    - type: http
      url: ${url}/?to=/end
      no_follow_redirect: true
      assertions: [result.statuscode ShouldEqual 302, result.headers.Location ShouldEqual /end]`);
  assert.deepEqual(
    received.map(({ method, bytes, headers }) => [method, `${bytes}`, headers.cookie]),
    [
      ['GET', '', 'own=1; hop=1'],
      ['POST', 'abc', 'own=1; hop=1'],
      ['GET', '', undefined],
    ],
  );
});

test('a POST that a 301 turns into a GET draws a note, and a failure shows the new method', async (t) => {
  const { url } = await redirecting(t);
  const step = (method: string, status: number) =>
    `- {type: http, method: ${method}, url: "${url}/?to=/end&status=${status}", assertions: [result.statuscode ShouldEqual 201]}\n`;
  const { stdout } = await stepsFail(step('POST', 301) + step('GET', 301) + step('PUT', 303));
  assert.deepEqual(stdout.match(/turned this \w+/g), ['turned this POST']);
  assertHolds(stdout, `→ GET ${url}/end → `);
});

test('credentials follow a redirect only within their origin', async (t) => {
  const received = [];
  const [{ url }, other] = [await redirecting(t, received), await serveEcho(t)];
  const signedIn = 'type: http, basic_auth_user: a, headers: {Cookie: own=1}';
  await stepsPass(`- {${signedIn}, url: "${url}/?to=/end"}\n- {${signedIn}, url: "${url}/?to=${other.url}"}\n`);
  assert.equal(received[0].headers.authorization, 'Basic YTo=');
  assert.deepEqual([other.received[0].headers.authorization, other.received[0].headers.cookie], [undefined, 'hop=1']);
});

test('nine redirects are followed, and the tenth is not', async (t) => {
  const { url } = await serve(t, (request, response) => {
    const left = Number(request.url.slice(1));
    response.writeHead(left > 0 ? 302 : 200, { Location: `/${left - 1}` }).end();
  });
  await stepsPass(get(`${url}/9`));
  await stepsFail(get(`${url}/10`));
});

test('a redirect loop, or one to another scheme, fails', async (t) => {
  const { url } = await redirecting(t);
  const { stdout } = await stepsFail(get(`${url}/loop`) + get(`${url}/?to=file:///x`));
  assertHolds(stdout, 'stopped after 10 redirects', 'cannot follow a redirect to "file:///x"');
});

for (const status of [204, 304]) {
  test(`a ${status} may give the length of a body that it does not have`, async (t) => {
    const { url } = await answering(t, { 'Content-Length': 5 }, undefined, status);
    await stepsPass(get(url, `result.statuscode ShouldEqual ${status}`).repeat(2));
  });
}

test('the body of a redirect need be readable only if the step is to see it', async (t) => {
  const { url: target } = await serveEcho(t);
  const { url } = await answering(t, { Location: target, 'Content-Encoding': 'gzip' }, 'Found', 302);
  await stepsPass(get(url));
  assertHolds((await stepsFail(`- {type: http, url: "${url}", no_follow_redirect: true}\n`)).stdout, 'not valid gzip');
});

test('a compressed body is read under a max_mib that no buffer could reach', async (t) => {
  const { url } = await answering(t, { 'Content-Encoding': 'gzip' }, gzipSync('hi'));
  await stepsPass(`- {type: http, url: "${url}", max_mib: 99999999999}\n`);
});
