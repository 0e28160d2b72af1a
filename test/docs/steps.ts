import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { createShop } from '../../examples/shop.ts';
import { startMock } from '../mock/support.ts';
import { startFeed } from '../services/feed.ts';
import { serveBooks } from '../services/http/graphql.ts';
import { CLIENT_SECRET, startProvider } from '../services/http/oidc.ts';
import { assertHolds, Project, ROOT, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';
import { closedPort, listen, serve } from '../support/servers.ts';
import { installed, type Runs, runInShell, serveShop } from './support.ts';

const SHOP_DOCUMENT = `${ROOT}/examples/openapi/api/shop.yml`;
const TOKEN = 'demo-token-4821';
const ANSWERING = 'export default (request, response) => response.end();';

/** Runs against the demo shop, signed in. */
async function passesInShop(t, suite: string) {
  const { url } = await listen(t, createShop());
  const context = `defaults: {http: {base_url: "${url}", openapi: "${SHOP_DOCUMENT}", headers: {Authorization: Bearer ${TOKEN}}}}`;
  const project = new Project({ '_context.yml': context, 's.yml': suite.replace('api.yml', SHOP_DOCUMENT) });
  return project.passes(['--strict', `--var=shop=${url}`]);
}

export const STEPS: Runs = {
  async 'executors/http#http'([steps], t) {
    const { flag, received } = await serveShop(t, { 'POST /orders': [201, { total: 7 }] });
    await stepsPass(steps, {}, [flag]);
    assert.equal(received[0].body, '{"sku":"tea"}');
  },
  'executors/http#GraphQL': async ([steps], t) => stepsPass(steps, {}, [`--var=shop=${await serveBooks(t)}`]),
  async 'auth#OAuth2'([suite], t) {
    const { url } = await startProvider(t);
    const variables = JSON.stringify({ idp: url, orders: `${url}/api`, secret: CLIENT_SECRET });
    await new Project({ 's.yml': `vars: ${variables}\n${suite}` }).passes(['--strict']);
  },
  async 'plugins#Signers'([plugin], t) {
    const { url, received } = await serveShop(t, { 'PUT /': [200, null] });
    const step = `- {type: http, method: PUT, url: "${url}", body: tea, auth: {mac: {key: oolong}}}\n`;
    await stepsPass(step, { 'lib/sign.plugin.mjs': plugin });
    assert.equal(
      received[0].headers['x-signature'],
      createHmac('sha256', 'oolong').update(`PUT ${url}/\ntea`).digest('hex'),
    );
  },
  'executors/http#Apps in this process': ([suite]) =>
    new Project({ 'suites/s.yml': suite, 'src/app.ts': ANSWERING }).passes(['suites', '--strict']),

  async 'executors/exec#exec'([steps]) {
    const commit = 'git init -q && git -c user.name=Ada -c user.email=ada@shop.test commit -qm first --allow-empty';
    await stepsPass(`- script: ${commit}\n${steps}`, {}, ['--var=name=ada']);
  },
  async 'executors/exec#Services'([steps]) {
    const port = await closedPort();
    const files = {
      'package.json': '{"scripts": {"start": "node serve.cjs"}}',
      'serve.cjs': `require('node:http').createServer((_, response) => response.end()).listen(${port}, '127.0.0.1');`,
    };
    await stepsPass(steps.replace('localhost:3000', `127.0.0.1:${port}`), files, [], {
      npm_config_update_notifier: 'false',
    });
  },
  'executors/readfile#readfile': ([steps]) => stepsPass(steps, { 'out/report.json': '{"total": 42}' }),

  async 'executors/mock#mock'([steps]) {
    const charge = '- {type: http, method: POST, url: "{{.billing}}/charges", assertions: [$.id ShouldEqual c42]}';
    await stepsPass(steps.replace(/^# ….*/m, charge));
    assertHolds((await stepsFail(steps)).stdout, 'was never used');
  },
  async 'executors/mock#Origins'([steps]) {
    const origin = `http://127.0.0.1:${await closedPort()}`;
    await stepsPass(steps.replace('https://api.example.com', origin), {
      'rates.yml': '- {request: {path: /eur}, response: {}}',
      'package.json': '{"type": "module"}',
      'app.js': `export default async (_, response) => response.writeHead((await fetch('${origin}/eur')).status).end();`,
    });
  },
  async 'executors/calls#calls'([steps], t) {
    const [billing, audit] = [await closedPort(), await closedPort()];
    const gateway = await serve(t, async ({ headers: { traceparent } }, response) => {
      const post = (url: string, body: object) =>
        fetch(url, { method: 'POST', headers: { traceparent }, body: JSON.stringify(body) });
      await post(`http://127.0.0.1:${billing}/charges/c42`, { amount: 42 });
      await post(`http://127.0.0.1:${audit}/events`, { charge: 'c42' });
      response.end();
    });
    const mocks = Object.entries({ billing, audit }).map(
      ([service, port]) => `- {type: mock, service: ${service}, port: ${port}, mocks: [{response: {}}]}\n`,
    );
    await stepsPass(mocks.join('') + steps, {}, [`--var=gateway=${gateway.url}`]);
  },

  async 'events#Events'([steps], t) {
    const streams = [];
    const { url } = await serve(t, (request, response) => {
      if (request.url === '/feed') {
        streams.push(response);
        return response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
      }
      for (const stream of streams) stream.write('event: ordered\ndata: {"id": 7, "total": 42}\n\n');
      response.writeHead(200, { 'Content-Type': 'application/json' }).end('{"id": 7}');
    });
    await stepsPass(steps, {}, [`--var=shop=${url}`]);
  },
  async 'executors/websocket#websocket'([steps], t) {
    await stepsPass(steps, {}, [`--var=chat=ws://127.0.0.1:${(await startFeed(t)).port}/ws/room`]);
  },

  async 'mocks#The format'([mocks], t) {
    const { ask } = await startMock(t, ['mocks.yml'], { 'mocks.yml': mocks });
    const charge = () =>
      ask('/charges/1', { method: 'POST', headers: { Authorization: 'a' }, body: '{"items": [{"sku": "A1"}]}' });
    assert.deepEqual([(await charge()).text, (await charge()).status], ['{"id":"c42"}', 666]);
  },
  async 'mocks#Dynamic responses'([mocks], t) {
    const { admin, ask } = await startMock(t);
    const answers = [];
    for (const mock of mocks.split(/^(?=- )/m)) {
      await admin('POST', '/mocks', mock);
      answers.push(JSON.parse((await ask('/', { method: 'POST', body: '{"name": "Ada", "items": [1, 2]}' })).text));
    }
    assert.deepEqual([answers[0].name, answers[0].id.length, answers[1]], ['Ada', 36, { count: 2 }]);
  },

  'openapi#OpenAPI': ([suite], t) => passesInShop(t, suite),
  'openapi#Known flaws': ([suite], t) => passesInShop(t, suite),
  'openapi#Operations': ([steps], t) => passesInShop(t, suiteOf(steps)),
  async 'generate#Generating a suite'([lines], t) {
    const { url } = await listen(t, createShop());
    const commands = lines.replace('api.yml', SHOP_DOCUMENT).replace('http://localhost:3000', url).replace('…', TOKEN);
    assertHolds(await runInShell(installed({}), commands), 'final status: PASS');
  },
};
