import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { type TestContext, test } from 'node:test';
import { assertHolds, Project, stepsPass } from '../support/krait.ts';
import { serveEcho } from '../support/servers.ts';

/** Calls the URL in its query with the client that its path names, and hides any failure. It notes name lookups. */
const APP = `
  import dns from 'node:dns';
  import { appendFileSync } from 'node:fs';
  import http from 'node:http';
  import https from 'node:https';
  import { Agent, request } from '${import.meta.resolve('undici')}';
  const { lookup } = dns;
  dns.lookup = (name, ...rest) => {
    if (name !== '127.0.0.1') appendFileSync('lookups', name);
    return lookup('127.0.0.1', ...rest);
  };
  const kept = { fetch, get: http.get };
  const ask = (get, url) => new Promise((done) => get(url, (answer) => done(answer.resume())).on('error', done));
  const clients = {
    fetch: (url) => fetch(url),
    http: (url) => ask(http.get, url),
    https: (url) => ask(https.get, url.replace('http', 'https')),
    keptFetch: (url) => kept.fetch(url),
    keptHttp: (url) => ask(kept.get, url),
    undici: (url) => request(url),
    ownAgent: (url) => request(url, { dispatcher: new Agent() }),
    ownTlsAgent: (url) => request(url.replace('http', 'https'), { dispatcher: new Agent() }),
    unawaitedFetch: async (url) => void fetch(url).catch(() => {}),
    unawaitedHttp: async (url) => void ask(http.get, url),
    later: async (url) => void setTimeout(() => fetch(url).catch(() => {}), 50),
  };
  export default async ({ url }, response) => {
    const { pathname, searchParams } = new URL(url, 'http://app');
    await clients[pathname.slice(1)]?.(searchParams.get('url')).catch(() => {});
    response.end();
  };`;
const CLIENTS = [...APP.matchAll(/^ {4}(\w+): /gm)].map(([, name]) => name).filter((name) => name !== 'later');

const call = (client: string, url: string, rest = 'only_mocks: true') =>
  `{type: http, app: app.mjs, url: "/${client}?url=${url}", ${rest}}`;

async function countConnections(t: TestContext) {
  const seen = { port: 0, connections: 0 };
  const server = createServer((socket) => {
    seen.connections++;
    socket.destroy();
  });
  t.after(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  seen.port = (server.address() as AddressInfo).port;
  return seen;
}

test('only_mocks fails the case before any connection or lookup, though the app hides the error', async (t) => {
  const seen = await countConnections(t);
  const steps = ['127.0.0.1', 'localhost'].flatMap((host) =>
    CLIENTS.map((client) => call(client, `http://${host}:${seen.port}/${client}`)),
  );
  steps.push(call('fetch', `http://127.0.0.1:${seen.port}/`, 'only_mocks: true, expect_error: true'));
  steps.push(`${call('later', `http://127.0.0.1:${seen.port}/later`)}, {script: sleep 1}`);
  steps.push('{type: http, app: eager.mjs, only_mocks: true, retry: 1}');
  // The first case loads the app before anything is intercepted.
  const cases = ['{type: http, app: app.mjs}', ...steps].map((step) => `- {name: c, steps: [${step}]}\n`);
  const { output, project } = await new Project({
    'app.mjs': APP,
    'eager.mjs': `await fetch('http://127.0.0.1:${seen.port}/start').catch(() => {});\nexport default (request) => new Response();`,
    's.yml': `testcases:\n${cases.join('')}`,
  }).fails(['s.yml', '--strict']);
  assertHolds(output, `${steps.length} failed, 1 passed`, 'a call that no mock stands for: GET http://127.0.0.1');
  assertHolds(output, ...[...CLIENTS, 'later', 'start'].map((path) => `://127.0.0.1:${seen.port}/${path}\n`));
  assert.deepEqual([seen.connections, project.has('lookups')], [0, false]);
});

test('only_mocks lets through mocked origins, the addresses of mocks, their proxies, and other steps', async (t) => {
  const [real, unreached] = [await serveEcho(t), await countConnections(t)];
  const origin = `http://127.0.0.1:${unreached.port}`;
  await stepsPass(
    `
    - ${call('none', '')}
    - {type: mock, service: a, origin: "${origin}", mocks: [{proxy: {host: "${real.url}"}}], vars: {a: {from: result.url}}}
    - ${call('fetch', origin)}
    - ${call('http', origin)}
    - ${call('undici', origin)}
    - ${call('ownAgent', '{{.a}}')}
    - ${call('fetch', real.url, 'only_mocks: false')}`,
    { 'app.mjs': APP },
  );
  assert.deepEqual([real.received.length, unreached.connections], [5, 0]);
});
