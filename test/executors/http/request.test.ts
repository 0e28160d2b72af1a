import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { serveEcho } from '../../support/servers.ts';

const formOf = ({ headers, bytes }) =>
  new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();

test('method, path, query, headers, credentials and body reach the server', async (t) => {
  const { url, received } = await serveEcho(t);
  await stepsPass(`
    - type: http
      method: PATCH
      url: ${url}/a/../b
      path: /é c
      query_parameters: {z: "a b&c", n: 007, many: [1, 2]}
      headers: {x-count: 1.10, X-Name: é, X-Many: [a, b], Host: shop.test, Content-Length: 99}
      basic_auth_user: ann
      basic_auth_password: 1234
      body: "a\\r\\nb"
      assertions:
      - result.request.method ShouldEqual PATCH
      - result.request.header.X-Many.X-Many1 ShouldEqual b
      - result.request.body ShouldHaveLength 4
    - {type: http, url: "${url.replace('//', '//bo:p%40ss@')}?a=[1] 2#part", headers: }`);
  const [first, second] = received;
  assert.deepEqual(
    [first.method, first.url, `${first.bytes}`],
    ['PATCH', '/a/../b/%C3%A9%20c?many=1&many=2&n=007&z=a+b%26c', 'a\r\nb'],
  );
  assertHolds(
    first.rawHeaders.join('|'),
    'X-Count|1.10',
    'X-Many|a|X-Many|b',
    'shop.test',
    `X-Name|${Buffer.from('é').toString('latin1')}`,
  );
  assert.equal(first.headers.authorization, `Basic ${btoa('ann:1234')}`);
  assert.deepEqual(
    [second.method, second.url, second.headers.authorization],
    ['GET', '/?a=[1]%202', `Basic ${btoa('bo:p@ss')}`],
  );
});

test('a mapping in a variable serves as headers, or as a JSON body', async (t) => {
  const { url, received } = await serveEcho(t);
  const steps = `- {type: http, method: POST, url: "${url}", headers: {{.h}}, body: {{.b | toJSON}}, skip_body: "{{.skip}}"}\n`;
  await stepsPass(steps, {}, ['--var=h={X-A: 1}', '--var=b={list: [1]}', '--var=skip="true"']);
  assert.deepEqual([received[0].headers['x-a'], `${received[0].bytes}`], ['1', '{"list":[1]}']);
});

test('a body file is rendered, unless it is preserved, and its other bytes are kept', async (t) => {
  const { url, received } = await serveEcho(t);
  const binary = Buffer.from([0xff, 0, 0x7b, 0x7b, 0xfe]);
  const post = `type: http, method: POST, url: "${url}"`;
  const { stdout } = await new Project({
    'dir/s.yml': suiteOf(`
      - {${post}, bodyFile: text}
      - {${post}, bodyfile: text, preserve_bodyfile: true}
      - {${post}, bodyfile: binary}
      - {${post}, bodyfile: latin}`),
    'dir/text': '{{.who | upper}}\r\n{{.foreign}}',
    'dir/binary': binary,
    'dir/latin': Buffer.from('é {{.who}}', 'latin1'),
  }).passes(['dir', '--var=who=ada']);
  const expected = ['ADA\r\n{{.foreign}}', '{{.who | upper}}\r\n{{.foreign}}', binary, Buffer.from('é ada', 'latin1')];
  assert.deepEqual(
    received.map(({ bytes }) => bytes),
    expected.map((body) => Buffer.from(body)),
  );
  assertHolds(stdout, 'undefined variable "foreign"', 'dir/text:2:1');
});

test('multipart fields go in written order, with files from either folder', async (t) => {
  const { url, received } = await serveEcho(t);
  await new Project({
    'dir/s.yml': suiteOf(`
      - type: http
        method: POST
        url: ${url}
        multipart_form: {z: 1, 20: "@top.txt", 3: "@near.txt", handle: {value: "@ada"}}`),
    'top.txt': 'from the top',
    'dir/near.txt': 'from nearby',
  }).passes(['dir', '--strict']);
  const form = await formOf(received[0]);
  assert.deepEqual([...form.keys()], ['z', '20', '3', 'handle']);
  assert.deepEqual([form.get('z'), form.get('handle'), form.get('20').name], ['1', '@ada', 'top.txt']);
  assert.deepEqual([await form.get('20').text(), await form.get('3').text()], ['from the top', 'from nearby']);
});

test('a line break in the name or the file name of a part adds no header to it', async (t) => {
  const { url, received } = await serveEcho(t);
  await stepsPass(`
    - type: http
      method: POST
      url: ${url}
      multipart_form:
        "a\\r\\nX-Name: 1": {value: text, filename: "b\\nX-File: 2\\r"}`);
  const lines = received[0].bytes.toString().split(/\r\n|\r|\n/);
  assert.deepEqual(lines.slice(1, 4), [
    'Content-Disposition: form-data; name="a%0D%0AX-Name: 1"; filename="b%0AX-File: 2%0D"',
    '',
    'text',
  ]);
});

for (const [keys, message] of [
  ['bodyfile: gone.json', 'gone.json: no such file'],
  ['multipart_form: {a: "@gone.png"}', 'gone.png: no such file'],
  ['body: a, multipart_form: {a: b}', 'a request has one body'],
  ['headers: {X-A: "a\\r\\nX-B: b"}', 'the header X-A holds a line break'],
  ['headers: {"X A": b}', 'not a valid header name'],
  ['method: "GET /x"', 'not an HTTP method'],
  ['resolve: [nonsense]', 'host:port:address'],
  ['proxy: ftp://127.0.0.1', 'a proxy must be'],
]) {
  test(`${keys} sends nothing, and expect_error does not excuse it`, async (t) => {
    const { url, connections } = await serveEcho(t);
    const { stdout } = await stepsFail(`- {type: http, url: "${url}", expect_error: true, ${keys}}\n`);
    assertHolds(stdout, message, 's.yml:4:');
    assert.equal(connections(), 0);
  });
}

test('a url without a scheme names what it was', async () => {
  assertHolds(
    (await stepsFail('- {type: http, url: "{{.base}}/a"}\n')).stdout,
    'must start with http:// or https://',
    'undefined variable "base"',
  );
});
