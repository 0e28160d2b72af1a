import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import handle from '../../fixtures/apps/node.js';
import { assertHolds, Project, ROOT, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { closedPort, serve } from '../../support/servers.ts';

const appPath = (name: string) => join(ROOT, 'test/fixtures/apps', name);

/** One table, for a socket and for every kind of app. */
const STEPS = String.raw`
  - type: http
    url: /echo
    query_parameters: {q: a b}
    headers: {X-Name: Zoé}
    basic_auth_user: ada
    assertions:
    - result ShouldMatchJSON:
        statuscode: 200
        headers: {Content-Type: {$regexp: ^application/json}}
        request: {method: GET}
        bodyjson: {method: GET, url: /echo?q=a+b, name: ZoÃ©, authorization: Basic YWRhOg==, agent: krait}
  - type: http
    method: POST
    url: /echo
    json: {id: "{{.id}}", text: "{{.id | toString}}", zip: 01000, day: 2020-05-04, price: 1.50, none: null, list: ['"']}
    assertions:
    - $.type ShouldEqual application/json
    - $.body ShouldEqual: '{"id":7,"text":"7","zip":"01000","day":"2020-05-04","price":1.50,"none":null,"list":["\""]}'
  - type: http
    method: PUT
    url: /echo
    form: {z: a&b, a: [1, 02]}
    assertions: [$.type ShouldEqual application/x-www-form-urlencoded, $.body ShouldEqual z=a%26b&a=1&a=02]
  - type: http
    method: POST
    url: /echo
    multipart_form:
      f: ["@logo.png", {file: logo.png, filename: 'b"c.png', content_type: image/png}]
      meta: {value: "{}", content_type: application/json}
    assertions:
    - $.body ShouldEqual: "--boundary\r\nContent-Disposition: form-data; name=\"f\"; filename=\"logo.png\"\r\n\
        Content-Type: application/octet-stream\r\n\r\n\xff\0\r\n\
        --boundary\r\nContent-Disposition: form-data; name=\"f\"; filename=\"b\\\"c.png\"\r\n\
        Content-Type: image/png\r\n\r\n\xff\0\r\n\
        --boundary\r\nContent-Disposition: form-data; name=\"meta\"\r\nContent-Type: application/json\r\n\r\n{}\r\n--boundary--\r\n"
  - {type: http, method: POST, url: /image, bodyfile: logo.png, headers: {Content-Type: image/png}, assertions: ['result ShouldMatchJSON {"body": ""}', result.bodybytes ShouldMatchSnapshot logo.png]}
  - {type: http, url: /packed, assertions: [$.big ShouldEqual 9007199254740993]}
  - {type: http, url: /empty, assertions: [result.statuscode ShouldEqual 204, result.body ShouldBeEmpty]}
  - {type: http, method: HEAD, url: /echo, assertions: [result.statuscode ShouldEqual 200, result.body ShouldBeEmpty]}
  - {type: http, url: /nowhere, assertions: [result.statuscode ShouldEqual 404]}
  - {type: http, url: /login, assertions: [$.cookie ShouldEqual a=1; b=2]}
  - {type: http, url: /echo, cookies: true, assertions: [$.cookie ShouldNotExist]}
  - {type: http, url: /login, cookies: true, no_follow_redirect: true, assertions: [result.allheaders.Set-Cookie ShouldHaveLength 2]}
  - {type: http, url: /echo, cookies: true, headers: {Cookie: a=own}, assertions: [$.cookie ShouldEqual a=own; b=2]}
  - {type: http, url: /echo, assertions: [$.cookie ShouldNotExist]}
`;

function passesTable(target: string) {
  const suite = `vars: {id: 7}\ndefaults: {http: {${target}}}\n${suiteOf(STEPS)}`;
  // Twice, since the second suite must get neither the first one's cookies nor a closed app.
  return new Project({ 'a.yml': suite, 'b.yml': suite, 'logo.png': Buffer.from([0xff, 0]) }).passes(['--strict']);
}

test('the table holds over a socket', async (t) => passesTable(`base_url: "${(await serve(t, handle)).url}"`));

for (const name of ['node.js', 'express.js', 'koa.js', 'fastify.ts', 'hono.js']) {
  test(`the table holds in process for ${name}`, () => passesTable(`app: "${appPath(name)}"`));
}

test('an Express app that also listens serves its socket after an injection, and the run still ends', async () => {
  const port = await closedPort();
  const check = 'method: POST, json: [1], assertions: ["$.body ShouldEqual [1]"]';
  const pair = `- {type: http, app: app.mjs, url: /echo, ${check}}\n- {type: http, url: "http://127.0.0.1:${port}/echo", timeout: 20, ${check}}\n`;
  await stepsPass(pair + pair, {
    'app.mjs': `import { app } from '${appPath('express.js')}';\napp.listen(${port}, '127.0.0.1');\nexport default app;\n`,
  });
});

test('an app is built once for each suite, and closed after it', async () => {
  const suite = `after: [{type: http, app: app.cjs}]\n${suiteOf('- {type: http, app: app.cjs, range: 2}\n')}`;
  const { project } = await new Project({
    'a.yml': suite,
    'b.yml': suite,
    'app.cjs': `
      const log = (word) => require('fs').appendFileSync('log', word + ' ');
      exports.createApp = (options) => {
        log('build');
        return { fetch: () => (log('request'), new Response()), close: () => log('close') };
      };
    `,
  }).passes(['--strict']);
  assert.equal(project.read('log'), 'build request request request close '.repeat(2));
});

test('an app that cannot be loaded, throws or hangs fails its step', async () => {
  const files = {
    'broken.ts': 'const a: number = ;\n',
    'nothing.mjs': 'export const port = 1;\n',
    'throws.mjs': "export default (request, response) => {\n  throw new Error('no database');\n};\n",
    'hangs.mjs': 'export default (request, response) => {};\n',
  };
  const steps = ['none.js', ...Object.keys(files)].map(
    (app) => `- {type: http, app: ${app}, url: /, timeout: ${app === 'hangs.mjs' ? 1 : 30}}\n`,
  );
  const { stdout } = await stepsFail(steps.join(''), files);
  assertHolds(
    stdout,
    'cannot read none.js',
    'cannot load the app broken.ts',
    'nothing.mjs must give an Express',
    'the app failed: no database (throws.mjs:2)',
    'timed out',
  );
});

test('an app cannot end the run with a pass, by exiting or by an error that nothing catches', async () => {
  const withApp = (body: string) =>
    new Project({
      's.yml': `after: [{script: touch after}]\n${suiteOf('- {type: http, app: app.mjs}\n')}`,
      'app.mjs': `export default (request, response) => { ${body} };\n`,
    }).fails();
  assertHolds((await withApp('process.exit(0)')).stderr, 'ended the process before the run was done');
  const { stdout, project } = await withApp("setTimeout(() => { throw new Error('late'); })");
  assertHolds(stdout, 'interrupted by an uncaught error: late');
  assert.ok(project.has('after'));
});

test('a request has one body', async () => {
  const { stdout } = await stepsFail('- {type: http, url: "http://127.0.0.1:1", body: a, json: false}\n');
  assertHolds(stdout, 'this step has body and json');
});

const ENDLESS_APPS = {
  'a node:http handler': `
    export default (request, response) => {
      if (request.url === '/gone') return response.writeHead(200 + gone).end();
      const timer = setInterval(() => response.write(Buffer.alloc(2 ** 18)), 10);
      response.on('close', () => { clearInterval(timer); gone++; });
    };`,
  'a fetch handler': `
    const pull = (stream) => new Promise((done) => setTimeout(done, 10)).then(() => stream.enqueue(new Uint8Array(2 ** 18)));
    export default (request) =>
      new Response(request.url.endsWith('/gone') ? '' : new ReadableStream({ pull, cancel() { gone++; } }), { status: 200 + gone });`,
};

for (const [name, app] of Object.entries(ENDLESS_APPS)) {
  test(`the endless body of ${name} is ended by max_mib, skip_body and timeout`, () =>
    stepsPass(
      `
      - {type: http, app: app.mjs, timeout: 5, max_mib: 1, expect_error: true, assertions: [result.err ShouldContainSubstring max_mib]}
      - {type: http, app: app.mjs, timeout: 5, skip_body: true, assertions: [result.statuscode ShouldMatchStatus 2xx]}
      - {type: http, app: app.mjs, timeout: 200ms, expect_error: true}
      - {type: http, app: app.mjs, url: /gone, retry: 20, delay: 10ms, assertions: [result.statuscode ShouldEqual 203]}
      `,
      { 'app.mjs': `let gone = 0;${app}` },
    ));
}

test('an app that is never built does not hold back the end of the run', async () => {
  const files = { 'app.mjs': 'export const build = () => new Promise(() => {});' };
  const { stdout, project } = await stepsFail('- {type: http, app: app.mjs, timeout: 1}\n', files, ['--report=tap']);
  assertHolds(stdout, 'final status: FAIL');
  assertHolds(project.read('test_results.tap'), 'not ok 1');
});

test('an Express handler that throws after its head fails its step, and not the whole run', () =>
  stepsPass(
    `
    - {type: http, app: app.cjs, expect_error: true, assertions: [result.err ShouldContainSubstring "the app failed"]}
    - script: "true"
    `,
    {
      'app.cjs': `
        module.exports = require(${JSON.stringify(join(ROOT, 'node_modules/express'))})().set('env', 'test');
        module.exports.get('/', (request, response) => { response.write('half'); throw new Error('late'); });`,
    },
  ));

test('requests to a fetch handler leave no listeners on the run', async () => {
  const { stderr } = await stepsPass('- {type: http, app: app.mjs, range: 2500}\n', {
    'app.mjs': 'const kept = []; export default (request) => new Response(String(kept.push(request)));',
  });
  assert.equal(stderr, '');
});

test('fresh_app builds an app for each case, and closes it with the case', async () => {
  const step = '{type: http, app: app.cjs, fresh_app: true, range: 2}';
  const { project } = await new Project({
    's.yml': `testcases:\n- {name: a, steps: [${step}]}\n- {name: b, steps: [${step}]}\n`,
    'app.cjs': `
      const log = (word) => require('fs').appendFileSync('log', word + ' ');
      exports.createApp = () => (log('build'), { fetch: () => (log('request'), new Response()), close: () => log('close') });`,
  }).passes(['--strict']);
  assert.equal(project.read('log'), 'build request request close '.repeat(2));
});

const TELLS_ADDRESS = `
  export default (request, response) => {
    response.writeHead(200, { 'Content-Type': 'text/plain', Trailer: 'X-Sum' }).write(request.socket.remoteAddress);
    response.addTrailers({ 'x-sum': '42' });
    response.end();
  };`;

test('an app sees the remote_address, and its trailers are in the result as over a socket', async (t) => {
  const files = {
    'app.mjs': TELLS_ADDRESS,
    'fastify.mjs': `
      import Fastify from '${import.meta.resolve('fastify')}';
      export default Fastify().get('/', (request, reply) => reply.trailer('x-sum', async () => '42').send(request.ip));`,
  };
  const { default: handler } = await import(`data:text/javascript,${encodeURIComponent(TELLS_ADDRESS)}`);
  const { url } = await serve(t, handler);
  const http2 = createServer(handler).listen(0, '127.0.0.1');
  t.after(() => http2.close());
  await once(http2, 'listening');
  const check = (keys: string, address = '127.0.0.1') =>
    `- {type: http, ${keys}, assertions: [result.body ShouldEqual ${address}, result.trailers.X-Sum ShouldEqual 42, $.trailers ShouldNotBeEmpty]}\n`;
  const steps = [
    ...Object.keys(files).map((app) => check(`app: ${app}, remote_address: 192.0.2.7`, '192.0.2.7')),
    check('app: app.mjs'),
    check(`url: "${url}"`),
    check(`url: "http://127.0.0.1:${(http2.address() as AddressInfo).port}", http_version: 2`),
  ];
  await stepsPass(steps.join(''), files);
});

test('a key for apps is refused where it could do nothing', async () => {
  const { output } = await stepsFail(
    `
    - {type: http, app: app.mjs, fresh_app: true}
    - {type: http, app: app.mjs, remote_address: home}
    - {type: http, app: "${appPath('hono.js')}", remote_address: 192.0.2.7}
    - {type: http, url: "http://127.0.0.1:${await closedPort()}", remote_address: 192.0.2.7}
    - {type: http, app: app.mjs, skip_body: true, assertions: [result.trailers.X-Sum ShouldNotExist]}`,
    { 'app.mjs': TELLS_ADDRESS },
  );
  assertHolds(
    output,
    'app.mjs is ready-made',
    'an IPv4 or IPv6 address',
    'has no socket',
    'remote_address needs an "app"',
  );
  assertHolds(output, 'the step says skip_body');
});
