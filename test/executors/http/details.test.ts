import assert from 'node:assert/strict';
import { createServer } from 'node:https';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { assertHolds, assertLacks, stepsFail, stepsPass } from '../../support/krait.ts';
import { echoing, listen, makeCertificate, serve, serveEcho } from '../../support/servers.ts';

test('the result has the redirects, the final URL and the cookies of all of them', async (t) => {
  const session = 'sid=k7k7; Path=/; Expires=Wed, 01 Jan 2200 00:00:00 GMT; Max-Age=60; Secure; HttpOnly; SameSite=lax';
  const { url } = await serve(t, (request, response) => {
    if (request.url === '/in')
      response.writeHead(303, { Location: '/home?a', 'Set-Cookie': [session, 'theme=old'] }).end();
    else response.writeHead(200, { 'Set-Cookie': 'theme=dark; Domain=shop.test' }).end();
  });
  await stepsPass(`
    - type: http
      url: ${url}/in
      assertions:
      - result.url ShouldEqual ${url}/home?a
      - result.redirects ShouldHaveLength 1
      - result.redirects[0].url ShouldEqual ${url}/in
      - result.redirects[0].statuscode ShouldEqual 303
      - result.redirects[0].headers.Location ShouldEqual /home?a
      - >-
        result.cookies.sid ShouldJSONEqual '{"value": "k7k7", "path": "/", "expires": "2200-01-01T00:00:00Z",
        "maxage": 60, "secure": true, "httponly": true, "samesite": "Lax"}'
      - >-
        result.cookies.theme ShouldJSONEqual '{"value": "dark", "domain": "shop.test", "secure": false, "httponly": false}'
      - result.cookies.tracker ShouldNotExist
      vars: {sid: {from: result.cookies.sid.value}}
    - script: test {{.sid}}{{.result.cookies.theme.value}} = k7k7dark`);
  const { stdout, project } = await stepsFail(
    `- {type: http, url: "${url}/in", assertions: [result.cookies.theme.secure ShouldBeTrue]}\n`,
    {},
    ['--report=jsonl:r.jsonl'],
  );
  assertLacks(stdout + project.read('r.jsonl'), 'k7k7');
});

test('the result has the certificate and the JSON that was sent, and says when there was none', async (t) => {
  const { port } = await listen(t, createServer(makeCertificate('shop.test'), echoing()));
  await stepsPass(`
    - type: http
      range: [POST, GET]
      method: "{{.value}}"
      url: https://127.0.0.1:${port}
      ignore_verify_ssl: true
      json: {items: [{sku: tea}]}
      assertions:
      - result.request.bodyjson.items[0].sku ShouldEqual tea
      - result.certificate.subject ShouldEqual CN=shop.test
      - result.certificate.issuer ShouldEqual CN=shop.test
      - result.certificate.altnames ShouldContain shop.test
      - result.certificate.notbefore ShouldHappenBefore {{timeNow | timeAdd "1m"}}
      - result.certificate.notafter ShouldHappenAfter {{timeNow | timeAdd "1d"}}`);

  const { url } = await serveEcho(t);
  const paths = ['certificate.subject', 'request.bodyjson.a', 'cookies.a'].map(
    (path) => `result.${path} ShouldNotExist`,
  );
  const step = `- {type: http, url: "${url}", form: {a: b}, skip_headers: true, assertions: [${paths}]}\n`;
  const { stdout } = await stepsFail(step, {}, ['--strict']);
  assertHolds(stdout, 'did not come over TLS', 'had no JSON body', 'says skip_headers');
});

test('save_body writes the decompressed bytes beside the suite', async (t) => {
  const bytes = Buffer.from([0x89, 0x50, 0xff, 0]);
  const headers = { 'Content-Type': 'image/png', 'Content-Encoding': 'gzip' };
  const { url } = await serve(t, (_, response) => response.writeHead(200, headers).end(gzipSync(bytes)));
  const step = (keys: string) => `- {type: http, url: "${url}", ${keys}}\n`;
  await stepsPass(`${step('save_body: out/a.png')}- script: cmp out/a.png expected\n`, { expected: bytes });
  const { stdout } = await stepsFail(
    step('save_body: s.yml/a, expect_error: true') + step('save_body: a, skip_body: true'),
  );
  assertHolds(stdout, 'cannot write s.yml/a', 'does not read a body to save');
});

test('a body is decoded by the charset that only it names', async (t) => {
  const latin = (text: string) => Buffer.from(text, 'latin1');
  const bodies = [
    latin('<?xml version="1.0" encoding="ISO-8859-15"?><p>caf\xe9 \xa4</p>'),
    latin('<!-- <meta charset=koi8-r> --><meta charset=iso-8859-1><p>caf\xe9 \x80</p>'),
    latin('<meta http-equiv="Content-Type" content="text/html; charset=windows-1252"><p>caf\xe9 \x80</p>'),
    Buffer.from('\uFEFF<?xml version="1.0" encoding="UTF-16"?><p>café €</p>', 'utf16le'),
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><p>café €</p>'),
  ];
  const { url } = await serve(t, (request, response) => response.end(bodies[request.url.slice(1)]));
  await stepsPass(
    `- {type: http, range: ${bodies.length}, url: "${url}/{{.index}}", assertions: [//p ShouldEqual café €]}\n`,
  );
});

test('overrides are merged over the JSON of a body file', async (t) => {
  const { url, received } = await serveEcho(t);
  const files = {
    'o.json': '{"id": 12345678901234567890, "to": {"city": "Oslo", "zip": {{.zip}}}, "tags": [1], "gift": true}',
    'a.txt': 'a',
  };
  const step = (keys: string) => `- {type: http, method: POST, url: "${url}", ${keys}}\n`;
  const overrides = '{to: {city: "{{.city}}"}, tags: [2], gift: null, note: {a: 1}}';
  await stepsPass(step(`bodyfile: o.json, bodyfile_overrides: ${overrides}`), files, [
    '--var=zip=5',
    '--var=city=Bergen',
  ]);
  assert.deepEqual(
    [received[0].headers['content-type'], `${received[0].bytes}`],
    ['application/json', '{"id":12345678901234567890,"to":{"city":"Bergen","zip":5},"tags":[2],"note":{"a":1}}'],
  );
  const problems = {
    'bodyfile: o.json, bodyfile_overrides: {to: {ctiy: null}}': 'has no "to.ctiy" to remove',
    'bodyfile: a.txt, bodyfile_overrides: {a: 1}': 'a bodyfile that holds a JSON object',
    'json: {}, bodyfile_overrides: {a: 1}': 'needs "bodyfile"',
  };
  const { stdout } = await stepsFail(Object.keys(problems).map(step).join(''), files, ['--var=zip=5']);
  assertHolds(stdout, ...Object.values(problems));
});

test('the value of a short cookie is hidden in a failure on result.cookies, and its attributes are not', async (t) => {
  const { url } = await serve(t, (_, response) =>
    response.writeHead(200, { 'Set-Cookie': 'sid=oolong; Path=/shop' }).end(),
  );
  const checks = [
    '.sid.value ShouldEqual sencha',
    '.sid ShouldBeEmpty',
    ' ShouldBeEmpty',
    '.sid.path ShouldEqual /till',
  ];
  const step = `- {type: http, url: "${url}", assertions: [${checks.map((check) => `result.cookies${check}`).join(', ')}]}\n`;
  const { stdout, project } = await stepsFail(step, {}, ['--report=jsonl:r.jsonl']);
  assertLacks(stdout + project.read('r.jsonl'), 'oolong', 'sencha');
  assertHolds(stdout, '/shop', '/till');
});

test('save_body replaces nothing but a plain file', { skip: process.platform === 'win32' }, async (t) => {
  const { url } = await serve(t, (_, response) => response.end('tea'));
  const { stdout } = await stepsFail(`- script: mkfifo pipe\n- {type: http, url: "${url}", save_body: pipe}\n`);
  assertHolds(stdout, 'cannot write pipe: it is not a plain file');
});
