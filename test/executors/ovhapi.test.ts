import assert from 'node:assert/strict';
import { createServer } from 'node:https';
import { test } from 'node:test';
import { endpointOf, urlAt } from '../../executors/ovhapi/endpoints.ts';
import { OVH_CLIENT, OVH_KEYS, serveOvh } from '../services/ovh.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass } from '../support/krait.ts';
import { echoing, listen, makeCertificate } from '../support/servers.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

const steps = (endpoint: string, ...list: object[]) => stepsWith({ type: 'ovhapi', endpoint, path: '/me' }, ...list);
const signed = (endpoint: string, ...list: object[]) =>
  steps(endpoint, ...list.map((step) => ({ ...OVH_KEYS, ...step })));

test('the example passes, with keys from the environment', async (t) => {
  const env = {
    OVH_ENDPOINT: (await serveOvh(t)).endpoint,
    OVH_APPLICATION_KEY: OVH_KEYS.applicationKey,
    OVH_APPLICATION_SECRET: OVH_KEYS.applicationSecret,
    OVH_CONSUMER_KEY: OVH_KEYS.consumerKey,
  };
  await passesExample('ovhapi', {}, env);
});

test("the signature covers the request as it is sent, by the server's clock", async (t) => {
  const { endpoint, paths } = await serveOvh(t);
  const sent = (body: string) => ['result.statuscode ShouldEqual 200', `result.bodyjson.body ShouldEqual '${body}'`];
  await stepsPass(
    signed(
      endpoint,
      {
        method: 'POST',
        path: '/echo/é ?q=a b',
        body: '{"n": 9007199254740993}',
        assertions: sent('{"n":9007199254740993}'),
      },
      { method: 'PUT', path: '/v2/echo', bodyFile: 'body.json', assertions: sent('["é"]') },
      { method: 'PUT', path: '/echo', json: { a: 'b' }, assertions: sent('{"a":"b"}') },
      { method: 'POST', path: '/me/sshKey', assertions: ['result.headers.X-Ovh-Queryid ShouldEqual a,b'] },
      { method: 'PUT', path: '/echo', bodyFile: 'empty.json', assertions: sent('') },
      { path: '/none', assertions: ['result.statuscode ShouldEqual 404', 'result.err ShouldEndWith exist'] },
    ),
    { 'body.json': '\ufeff[\r\n"é"]\r\n', 'empty.json': '' },
  );
  assert.deepEqual(paths.slice(0, 4), ['/1.0/auth/time', '/1.0/echo/%C3%A9%20?q=a%20b', '/v2/echo', '/1.0/echo']);
});

test('variables fill in the keys, and are hidden even in the dumps of earlier cases', async (t) => {
  const { endpoint } = await serveOvh(t);
  const shared = Object.entries({ ...OVH_KEYS, endpoint, headers: { 'x-team': 'blue' } });
  const call = { type: 'ovhapi', path: '/echo', assertions: ['result.bodyjson.team ShouldEqual blue'] };
  const own = { ...call, headers: { 'X-Team': 'red' }, assertions: ['result.bodyjson.team ShouldEqual red'] };
  const suite = {
    vars: Object.fromEntries(shared.map(([key, value]) => [`ovh.${key}`, value])),
    testcases: [
      { name: 'first', steps: [{ script: 'true' }] },
      { name: 'second', steps: [call, own] },
    ],
  };
  const project = new Project({ 's.yml': JSON.stringify(suite) });
  await project.passes(['s.yml', '-vv', '--format=json', '--output-dir=out']);
  const written = project.list('out').map((name) => project.read(`out/${name}`));
  assertLacks(written.join(), ...Object.values(OVH_KEYS));
});

test('ovh.conf gives what the step leaves out', async (t) => {
  const { endpoint } = await serveOvh(t);
  const files = {
    'home/.ovh.conf': `[${endpoint}]\napplication_key=${OVH_KEYS.applicationKey}\nconsumer_key=older\n`,
    'ovh.conf': `; mine\r\n[${endpoint}]\r\nconsumer_key = "${OVH_KEYS.consumerKey}" ; newer\r\n`,
  };
  await stepsPass(steps(endpoint, { applicationSecret: OVH_KEYS.applicationSecret }), files);
});

test('an OAuth2 token is fetched once and hidden', async (t) => {
  const { endpoint, tokenURL, token, paths } = await serveOvh(t);
  const client = { ...OVH_CLIENT, tokenURL };
  const { project } = await stepsPass(steps(endpoint, client, client), {}, ['--report=json:report.json']);
  assert.deepEqual(paths, ['/token', '/1.0/me', '/1.0/me']);
  assertHolds(project.read('report.json'), 'Bearer __hidden__');
  assertLacks(project.read('report.json'), token, 'client-s3cret');
  const { output } = await stepsFail(steps(endpoint, { ...client, clientSecret: 'not-the-w0rd' }, OVH_CLIENT));
  assertHolds(output, 'gave no token, with status 401: invalid_client', 'needs "tokenURL"');
});

test("the step's own keys beat a client in the environment", async (t) => {
  const { endpoint, tokenURL } = await serveOvh(t);
  const env = { OVH_CLIENT_ID: OVH_CLIENT.clientID, OVH_CLIENT_SECRET: OVH_CLIENT.clientSecret };
  const { output } = await stepsFail(signed(endpoint, { tokenURL, applicationSecret: 'not-the-w0rd' }), {}, [], env);
  assertHolds(output, 'Invalid signature');
});

test('TLS is verified', async (t) => {
  const certificate = makeCertificate('localhost');
  const { port } = await listen(t, createServer(certificate, echoing()));
  const step = { noAuth: true, resolve: [`localhost:${port}:127.0.0.1`] };
  await stepsPass(steps(`https://localhost:${port}`, { ...step, tlsRootCA: certificate.cert }));
  assertHolds((await stepsFail(steps(`https://localhost:${port}`, step))).output, 'self-signed certificate');
});

test('mistakes are named', async (t) => {
  const { endpoint } = await serveOvh(t);
  const { output } = await stepsFail(
    steps(endpoint, {}, { applicationKey: 'only-this' }) +
      signed(endpoint, { path: 'me' }, { body: '{a}' }, { bodyFile: 'none.json' }, { path: '/page' }),
  );
  assertHolds(output, 'or noAuth', 'go together', 'must start with /', 'body is not valid JSON');
  assertHolds(output, 'cannot read none.json', 'the answer is not JSON');
});

test('an endpoint has a name or a URL', () => {
  assert.equal(urlAt(endpointOf('ovh-ca'), '/me'), 'https://ca.api.ovh.com/1.0/me');
  assert.equal(endpointOf('https://eu.api.ovh.com/1.0/').tokenURL, endpointOf('ovh-eu').tokenURL);
  assert.throws(() => endpointOf('ovh_eu'), /did you mean "ovh-eu"/);
});

testFaults({
  server: async (t) => ({ port: (await serveOvh(t)).port, password: OVH_KEYS.applicationSecret }),
  step: ({ port, password }) => ({
    type: 'ovhapi',
    endpoint: `http://127.0.0.1:${port}/1.0`,
    ...OVH_KEYS,
    applicationSecret: password,
    path: '/me',
  }),
  hasBegun: (sent) => sent.includes('/1.0/me'),
  causes: { credential: /400: Invalid signature/ },
});
