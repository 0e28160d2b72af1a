import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertHolds, Project, ROOT, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';
import { closedPort } from '../support/servers.ts';
import { EXAMPLES, indented, type Runs, serveShop, timeless } from './support.ts';

const [LOGIN] = EXAMPLES.get('user-executors#User executors');
const SIGN_IN = { 'POST /login': [200, { token: 'walrus-42' }] };

/** Holds assertions to a response. */
async function holdFor(t, body: unknown, assertions: string, files = {}, args: string[] = []) {
  const { url } = await serveShop(t, { 'GET /': [200, body] });
  const step = `- type: http\n  url: ${url}\n  assertions:\n${indented(assertions.replace(/^assertions:\n/, ''), 2)}`;
  return stepsPass(step, files, args);
}

export const LANGUAGE: Runs = {
  async 'README#A suite and a failure'([suite], t) {
    const { url } = await serveShop(t, { 'GET /orders/7': [200, { total: 40 }] });
    const project = new Project({ 'suites/orders.yml': suite.replace('http://localhost:3000', url) });
    const { stdout } = await project.fails(['suites/**/*.yml']);
    const shown = timeless(stdout.replaceAll(url, 'http://localhost:3000'));
    assertHolds(timeless(readFileSync(`${ROOT}/README.md`, 'utf8')), shown);
  },

  async 'suites#Suites'([suite], t) {
    const { flag, received } = await serveShop(t, { ...SIGN_IN, 'GET /orders': [200, []] });
    await new Project({ 's.yml': suite }).passes(['--strict', flag]);
    assert.equal(received[1].headers.authorization, 'Bearer walrus-42');
  },
  async 'suites#Captures'([captures], t) {
    const { url } = await serveShop(t, { 'GET /': [200, { id: 7, api: 'v3' }] });
    const check = '- assertions: [id ShouldEqual 7, version ShouldEqual 3, next ShouldBeEmpty]\n';
    await stepsPass(`- type: http\n  url: ${url}\n${indented(captures, 2)}${check}`);
  },
  async 'suites#range'([steps], t) {
    const routes = { 'GET /products/tea': [200, { price: 7 }], 'GET /products/pot': [200, { price: 21 }] };
    const { flag, received } = await serveShop(t, routes);
    await stepsPass(steps, {}, [flag]);
    assert.equal(received.length, 2);
  },
  async 'suites#skip and when'([condition]) {
    const steps = `- info: always\n- script: exit 1\n${indented(condition, 2)}`;
    await stepsPass(steps, {}, ['--var=region=us']);
    await stepsFail(steps, {}, ['--var=region=eu']);
  },
  async 'suites#retry'([steps], t) {
    const { flag, received } = await serveShop(t, { 'GET /orders/7': [200, { status: 'shipped' }] });
    await stepsPass(steps, {}, [flag, '--var=id=7']);
    await stepsFail(steps, {}, [flag, '--var=id=8']);
    assert.equal(received.length, 2);
  },

  'assertions#Assertions': ([list], t) => holdFor(t, { items: [{ name: 'Green tea', stock: 1 }], total: 0 }, list),
  'assertions#The structured form': ([list], t) =>
    holdFor(t, { address: { city: 'London', zip: '01000' }, state: 'on its way' }, list, {}, [
      '--var=text=on its',
      '--var=zip=01000',
    ]),
  'assertions#Schemas': ([list], t) =>
    holdFor(t, { id: 7 }, list, { 'schemas/user.json': '{"$defs": {"User": {"required": ["id"]}}}' }),
  'patterns#Subsets': ([list], t) =>
    holdFor(t, { name: 'Ada', id: '0123abcd', roles: [{ name: 'guest' }, { name: 'admin' }] }, list, {
      'expected/user.json': '{"name": "Ada"}',
    }),
  'assertions#Snapshots': ([list], t) =>
    holdFor(t, { id: 7 }, list, { 'golden/user.json': '{ "id": 7 }', 'golden/logo.png': '{"id":7}' }),

  async 'templates#Templates'([keys], t) {
    const { flag, received } = await serveShop(t, { 'POST /users/ada+l': [200, {}] });
    await stepsPass(`- type: http\n  method: POST\n${indented(keys, 2)}`, {}, [
      flag,
      '--var=name=Ada L',
      '--var=count=2',
    ]);
    assert.deepEqual(JSON.parse(received[0].body), { name: 'Ada L', total: 16 });
  },

  async 'hooks#Contexts'([context], t) {
    const [{ flag }, port] = [await serveShop(t, SIGN_IN), await closedPort()];
    await new Project({
      'suites/_context.yml': context,
      'suites/package.json': '{"scripts": {"start": "node serve.cjs"}}',
      'suites/serve.cjs': `require('node:http').createServer((_, response) => response.end()).listen(${port}, '127.0.0.1');`,
      'suites/s.yml': suiteOf('- {type: http, url: "{{.api}}"}\n- assertions: [token ShouldEqual walrus-42]\n'),
      'lib/login.yml': LOGIN,
    }).passes(['suites', '--strict', flag, `--var=api=http://127.0.0.1:${port}`], {
      npm_config_update_notifier: 'false',
    });
  },
  async 'hooks#Defaults'([defaults], t) {
    const { url, received } = await serveShop(t, { 'GET /a': [200, {}] });
    const project = new Project({ 's.yml': defaults + suiteOf('- {type: http, url: /a}\n') });
    await project.passes(['--strict', `--var=api=${url}`, '--var=token=walrus']);
    assert.equal(received[0].headers.authorization, 'Bearer walrus');
  },

  async 'strength#Strength'([suite], t) {
    const order = { id: 7, total: 42, items: [{ price: 21 }, { price: 21 }], updatedAt: '2024-05-01' };
    const { flag } = await serveShop(t, { 'GET /orders/7': [200, order] });
    const { stdout } = await new Project({ 'orders.yml': suite }).passes(['--strict', '--strength', flag]);
    const shown = stdout.slice(stdout.indexOf('Strength'), stdout.indexOf('\nCases'));
    for (const page of ['README.md', 'docs/strength.md']) assertHolds(readFileSync(`${ROOT}/${page}`, 'utf8'), shown);
  },

  async 'user-executors#User executors'([executor, steps], t) {
    const { flag, received } = await serveShop(t, SIGN_IN);
    await stepsPass(steps, { 'lib/login.yml': executor }, [flag, '--var=password=tusk']);
    assert.equal(received[0].headers.authorization, `Basic ${btoa('ada:tusk')}`);
  },
  async 'user-executors#User assertions'([executor]) {
    const [steps, files] = ['- assertions: [status ShouldBeClientError]\n', { 'lib/a.yml': executor }];
    await stepsPass(steps, files, ['--var=status=404']);
    await stepsFail(steps, files, ['--var=status=500']);
  },

  'writing#Templates for another program': ([line]) =>
    new Project({ 's.yml': line + suiteOf('- script: echo "{{.Values.name}}"\n') }).passes(['--strict']),
};
