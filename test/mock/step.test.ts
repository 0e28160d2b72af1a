import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';
import { closedPort, serve, serveEcho } from '../support/servers.ts';

const start = (mocks: string) => `- {type: mock, service: a, mocks: ${mocks}, vars: {a: {from: result.url}}}\n`;

test('a step starts a server, and others add to it, verify it, read its history and reset it', async () => {
  await stepsPass(`
    - type: mock
      service: a
      mocks: [{request: {path: /one}, response: {body: {id: 12345678901234567890}}, context: {times: 1}}]
      vars: {a: {from: result.url}}
    - {type: mock, service: a, mocks: [{request: {path: /two}, response: {status: 204}}], assertions: ["result.url ShouldEqual {{.a}}"]}
    - {type: http, url: "{{.a}}/one", assertions: [$.id ShouldEqual 12345678901234567890]}
    - {type: http, url: "{{.a}}/two", assertions: [result.statuscode ShouldEqual 204]}
    - {type: mock, service: a, action: verify}
    - {type: mock, service: a, action: history, assertions: ["result.history[1].request.path ShouldEqual /two"]}
    - {type: mock, service: a, action: reset}
    - {type: mock, service: a, action: history, assertions: [result.history ShouldBeEmpty]}
    - {type: http, url: "{{.a}}/two", assertions: [result.statuscode ShouldEqual 666]}`);
});

test('verify fails on unused and miscounted mocks and on unmatched requests, whatever the step expects', async () => {
  const mocks =
    '[{request: {method: POST, path: /charges}, response: {}}, {request: {path: /twice}, response: {}, context: {times: 2}}]';
  const { output } = await stepsFail(`${start(mocks)}- {type: http, url: "{{.a}}/twice"}
- {type: http, method: POST, url: "{{.a}}/charge", assertions: [result.statuscode ShouldEqual 666]}
- {type: mock, service: a, action: verify, expect_error: true}`);
  assertHolds(
    output,
    'no mock matched POST /charge',
    'the closest is POST /charges',
    'path: expected /charges, got "/charge"',
  );
  assertHolds(output, 'the mock for POST /charges was never used', 'the mock for /twice was called 1 time, not 2');
});

test('mistakes are shown where they stand, in the step or in its file', async (t) => {
  const { port } = await serveEcho(t);
  const { output } = await stepsFail(
    `
    - {type: mock, service: a, mocks: [{response: {status: 42}}]}
    - {type: mock, service: a, file: m.yml}
    - {type: mock, service: a, action: verify}
    - {type: mock, service: a, action: reset, port: 1}
    - {type: mock, service: a, origin: "https://api.test/v1"}
    - {type: mock, service: a, port: ${port}}`,
    { 'm.yml': '- request:\n    pth: /a\n    method: {matcher: Equal}\n  response: {}\n' },
  );
  assertHolds(
    output,
    'status must be from 200 to 999',
    's.yml:4:58',
    'unknown matcher "Equal"',
    'm.yml:3:23',
    'm.yml:2:5',
  );
  assertHolds(
    output,
    'no mock named "a" is running',
    'does not go with action: reset',
    'without a path',
    'the port is in use',
  );
});

test("scripts are left to their engines, which get the suite's variables as data", async () => {
  const mocks = `
    - request: {path: "/{{.route}}"}
      dynamic_response:
        engine: go_template
        script: |
          body: {{printf "%s %s" (.Request.QueryParams.Get "q" | default "none") .who | toJson}}
    - request: {path: /lua}
      dynamic_response: {engine: lua, script: "return {body = vars.who .. #{{1}}}"}`;
  await stepsPass(
    `
    - {type: mock, service: a, file: m.yml, vars: {a: {from: result.url}}}
    - {type: http, url: "{{.a}}/go?q=x", assertions: [result.body ShouldEqual x o'k]}
    - {type: http, url: "{{.a}}/lua", assertions: [result.body ShouldEqual o'k1]}
    - {type: mock, service: a, mocks: [{dynamic_response: {engine: go_template, script: 'body: {{.Request.Path | default "x"}}'}}]}
    - {type: http, url: "{{.a}}/inline", assertions: [result.body ShouldEqual /inline]}
    - {type: http, url: "{{.a}}/posted", body: "{{.Request.Path}} {{.Request.Method | upper}}"}`,
    { 'm.yml': mocks },
    ['--var=route=go', "--var=who=o'k"],
  );
});

test('a server lives as long as what started it, also when suites overlap', async () => {
  const suite = (name: string) => `
    before:
    - {type: mock, service: own, mocks: [{response: {body: ${name}, delay: 30ms}}], vars: {own: {from: result.url}}}
    testcases:
    - name: c
      steps:
      - {type: http, url: "{{.own}}", assertions: [result.body ShouldEqual ${name}]}
      - {type: mock, service: own, action: history, assertions: [result.history ShouldHaveLength 1]}
      - {type: mock, service: shared, assertions: ["result.url ShouldEqual {{.shared}}"]}
      - {type: mock, service: brief, vars: {brief: {from: result.url}}}
    - name: d
      steps: [{type: http, url: "{{.c.brief}}", expect_error: true}]`;
  await new Project({
    '_context.yml': 'before: [{type: mock, service: shared, vars: {shared: {from: result.url}}}]',
    'in/_context.yml': 'vars: {}',
    'a.yml': suite('a'),
    'in/b.yml': suite('b'),
  }).passes(['a.yml', 'in/b.yml', '--jobs=2', '--strict']);
});

test('a delay does not keep a run from ending', async () => {
  const steps = `${start('[{response: {delay: 1h}}]')}- {type: http, url: "{{.a}}", timeout: 1s, expect_error: true}\n`;
  await stepsPass(`${steps}- {type: mock, service: a, action: verify}`);
});

test("a user's executors named mock and calls win", async () => {
  const executor = (name: string) => `executor: ${name}\nsteps: [{script: "true"}]\noutput: {mine: true}`;
  await stepsPass(
    '- {type: mock, assertions: [result.mine ShouldBeTrue]}\n- {type: calls, assertions: [result.mine ShouldBeTrue]}',
    { 'lib/mock.yml': executor('mock'), 'lib/calls.yml': executor('calls') },
  );
});

test("origin answers an app's fetch and node:http, each suite with its own mock, and lets the rest through", async (t) => {
  const [real, origin] = [await serveEcho(t), `https://127.0.0.1:${await closedPort()}`];
  const app = `
    import { once } from 'node:events';
    import { get } from 'node:https';
    import { text } from 'node:stream/consumers';
    export default async (request, response) => {
      await new Promise((done) => setTimeout(done, 100));
      const fetched = await (await fetch('${origin}/a', { method: 'POST', body: 'hi' })).text();
      const [got] = await once(get('${origin}/b'), 'response');
      const dropped = await fetch('${origin}/drop').catch((error) => error.code);
      const statuses = [(await fetch('${origin}/none')).status, (await fetch('${real.url}')).status];
      response.end([fetched, await text(got), dropped, ...statuses].join());
    };`;
  const suite = (name: string) =>
    suiteOf(`
      - type: mock
        service: api
        origin: ${origin}
        mocks:
        - {request: {path: /a, body: hi}, response: {body: ${name}}}
        - {request: {path: /b}, response: {body: ${name}}}
        - {request: {path: /drop}, response: {drop: true}}
      - {type: http, app: app.mjs, url: /, assertions: ["result.body ShouldEqual ${name},${name},ECONNRESET,666,200"]}`);
  const project = new Project({
    'app.mjs': app,
    'a.yml': suite('a'),
    'b.yml': suite('b'),
    'c.yml': suiteOf('- {type: http, app: app.mjs, url: /, expect_error: true}'),
  });
  await project.passes(['a.yml', 'b.yml', 'c.yml', '--jobs=3']);
  await project.passes(['a.yml', 'c.yml', 'b.yml']);
  assert.equal(real.received.length, 4);
});

test('openapi answers from examples, behind written mocks', async () => {
  const operation = (name: string) =>
    `{get: {responses: {"200": {description: d, content: {application/json: {example: {name: ${name}}}}}}}}`;
  const document = `
    openapi: 3.0.3
    info: {title: t, version: "1"}
    servers: [{url: /v1.0}]
    paths:
      /users/me: ${operation('me')}
      /users/{id}: ${operation('anyone')}
      /unused: ${operation('none')}`;
  await stepsPass(
    `${start('[{request: {path: /v1.0/users/7}, response: {body: {name: seven}}}]')}- {type: mock, service: a, openapi: api.yml}
- {type: http, url: "{{.a}}/v1.0/users/me", assertions: [$.name ShouldEqual me]}
- {type: http, url: "{{.a}}/v1.0/users/1", assertions: [$.name ShouldEqual anyone]}
- {type: http, url: "{{.a}}/v1.0/users/7", assertions: [$.name ShouldEqual seven]}
- {type: mock, service: a, action: verify}
- {type: http, url: "{{.a}}/v1x0/users/1", assertions: [result.statuscode ShouldEqual 666]}`,
    { 'api.yml': document },
  );
  const { output } = await stepsFail('- {type: mock, service: a, openapi: api.yml}', { 'api.yml': 'a: 1' });
  assertHolds(output, 'api.yml');
});

test('a secret that reaches a mock shows in no failure', async () => {
  const mocks = '[{request: {headers: {Authorization: other}}, response: {}}]';
  const steps = `${start(mocks)}- {type: http, url: "{{.a}}", headers: {Authorization: "{{.token}}"}}\n- {type: mock, service: a, action: verify}`;
  const { output } = await new Project({ 's.yml': `secrets: [token]\n${suiteOf(steps)}` }).fails([
    '--var=token=tok-9f8e7d',
  ]);
  assertHolds(output, 'header Authorization: expected __hidden__, got "__hidden__"');
  assertLacks(output, 'tok-9f8e7d');
});

test('origin reaches an app that keeps its clients, whether it was loaded before the first mock or after', async (t) => {
  const { url } = await serve(t, (_, response) => response.end('real'));
  const secure = `https://127.0.0.1:${await closedPort()}`;
  const app = `
    const { once } = require('node:events');
    const { text } = require('node:stream/consumers');
    const [kept, { get }, { get: getSecurely }] = [fetch, require('node:http'), require('node:https')];
    const read = (request) => once(request, 'response').then(([answer]) => text(answer), () => 'none');
    module.exports = async (request, response) => {
      const fetched = await (await kept('${url}', { method: 'POST', body: 'a' })).text();
      response.end([fetched, await read(get('${url}')), await read(getSecurely('${secure}'))].join());
    };`;
  const ask = (body: string) => `{type: http, app: app.cjs, url: /, assertions: ["result.body ShouldEqual ${body}"]}`;
  const mock = (origin: string, answer: string) =>
    `{type: mock, service: "${origin}", origin: "${origin}", mocks: [{request: {headers: {Host: "${new URL(origin).host}"}}, ${answer}}]}`;
  const mocked = (body: string) => {
    const mocks = [url, secure].map((origin) => mock(origin, `response: {body: ${body}}`));
    return `- {name: ${body}, steps: [${mocks.join()}, ${ask(`${body},${body},${body}`)}]}\n`;
  };
  const real = `- {name: real, steps: [${ask('real,real,none')}]}\n`;
  const proxied = `- {name: proxied, steps: [${mock(url, `proxy: {host: "${url}"}`)}, ${ask('real,real,none')}]}\n`;
  for (const cases of [real + mocked('a') + mocked('b') + proxied, mocked('a') + real + mocked('b')]) {
    await new Project({ 'app.cjs': app, 's.yml': `testcases:\n${cases}` }).passes(['s.yml']);
  }
});

test('a path takes parameters, and a colon that was meant as text still is', async () => {
  const paths = ['/users/:id', '/files/{name}.json', '/emoji/:frown', '/emoji/:smile', '/files:batch'];
  const mocks = [...paths, { matcher: 'ShouldEqual', value: '/exact/:id' }].map((path, index) => ({
    request: { path },
    response: { status: 200 + index },
  }));
  const statuses = {
    '/users/7': 200,
    '/users/:id': 200,
    '/users/7/orders': 666,
    '/users/': 666,
    '/files/a.json': 201,
    '/files/axjson': 666,
    '/emoji/:frown': 202,
    '/files:batch': 204,
    '/files:other': 666,
    '/exact/:id': 205,
    '/exact/7': 666,
  };
  const steps = Object.entries(statuses).map(
    ([path, status]) => `- {type: http, url: "{{.a}}${path}", assertions: [result.statuscode ShouldEqual ${status}]}\n`,
  );
  await stepsPass(start(JSON.stringify(mocks)) + steps.join(''));
});

test('mocks with scope: case end with their case, and answer no other that overlaps it', async () => {
  const origin = `http://127.0.0.1:${await closedPort()}`;
  const caseOf = (name: string, isOwner: boolean) => `
    - name: ${name}
      steps:
      - {type: mock, service: a, scope: case, mocks: [${isOwner ? `{response: {body: ${name}, delay: 50ms}}` : ''}]}
      - {type: http, url: "{{.a}}", trace: true, assertions: [result.body ShouldEqual ${name}]}
      - {type: http, app: app.mjs, url: /, assertions: [result.body ShouldEqual ${name}]}
      - {type: mock, service: a, action: verify}`;
  const project = new Project({
    'app.mjs': `export default (request) => fetch('${origin}');`,
    's.yml': `
    parallel: true
    before:
    - {type: mock, service: a, origin: "${origin}", mocks: [{response: {body: shared}}], vars: {a: {from: result.url}}}
    - {type: http, url: "{{.a}}"}
    after: [{type: http, url: "{{.a}}", assertions: [result.body ShouldEqual shared]}]
    testcases:${caseOf('one', true)}${caseOf('two', true)}${caseOf('shared', false)}`,
  });
  await project.passes(['s.yml', '--jobs=3']);

  const early = `before: [{type: mock, service: a, scope: case}]\n${suiteOf('- {script: "true"}')}`;
  assertHolds((await new Project({ 's.yml': early }).fails()).output, 'scope: case belongs in a case');
});

test('a verify in after fails on the unused mock of a case that has ended, and one in a later case does not', async () => {
  const verify = '{type: mock, service: a, action: verify}';
  const { output } = await new Project({
    's.yml': `
    before: [{type: mock, service: a}]
    after: [${verify}]
    testcases:
    - {name: owner, steps: [{type: mock, service: a, scope: case, mocks: [{request: {path: /idle}, response: {}}]}]}
    - {name: later, steps: [${verify}]}`,
  }).fails();
  assertHolds(output, 'later PASS', '/idle was never used');
});

test("a secret in a template's broken output is hidden, however far into it", async () => {
  const mocks = `[{dynamic_response: {engine: go_template_json, script: '${'x'.repeat(190)} {{.token}}'}}]`;
  const steps = `${start(mocks)}- {type: http, url: "{{.a}}"}\n- {type: mock, service: a, action: verify}`;
  const { output } = await new Project({ 's.yml': `secrets: [token]\n${suiteOf(steps)}` }).fails([
    '--var=token=tok-9f8e7d6c5b4a',
  ]);
  assertHolds(output, 'the template did not give valid JSON');
  assertLacks(output, 'tok-9f8e');
});

test('mocks and expected calls that cannot do what they seem to are pointed out', async () => {
  const steps = `
    - type: mock
      service: a
      mocks:
      - {request: {method: post, path: "/a?b=1"}, response: {delay: 500}}
      - {request: {path: users/:id, headers: {X-A: {matcher: ShouldStartWith}}}, response: {}}
      - {request: {method: GET, path: /a, body: {matcher: ShouldBeEmpty}}, response: {delay: 1000000}}
      vars: {a: {from: result.url}}
    - {type: http, url: "{{.a}}/a", trace: true}
    - {type: calls, expect: []}
    - {type: calls, expect: [], assertions: [result.calls ShouldHaveLength 1]}
    - {type: calls, expect: [{max_duration: 200}]}
    - {type: calls, expect: [{max_duration: 20s}]}`;
  const { stdout } = await new Project({ 's.yml': suiteOf(steps) }).passes(['s.yml']);
  assert.deepEqual(stdout.match(/(?:warning|note): .*/g), [
    'warning: methods come in capitals; write POST',
    'warning: a path starts with /, and its query goes into query_params',
    'warning: a bare number is nanoseconds; give it a unit, as in 500ms',
    'warning: a path starts with /, and its query goes into query_params',
    'warning: ShouldStartWith without a value matches any text',
    'warning: an empty list holds whatever was called; add "exact: true" to forbid all calls',
    'note: this is 200 seconds; for milliseconds, write 200ms',
  ]);
});
