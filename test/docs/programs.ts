import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { startMock } from '../mock/support.ts';
import { assertHolds, ROOT, suiteOf } from '../support/krait.ts';
import { installed, type Runs, runInShell } from './support.ts';

const PASSING = suiteOf('- script: "true"\n');

function typeCheck(project, file: string): Promise<string> {
  const flags = `--noEmit --strict --skipLibCheck --module nodenext --typeRoots ${ROOT}/node_modules/@types --types node`;
  return runInShell(project, `${join(ROOT, 'node_modules/.bin/tsc')} ${flags} ${file}`);
}

/** Services for each of the three ways to use the middleware, which print their ports. */
function servicesFrom(block: string): string {
  const [head, forExpress, forFastify, forNode] = block.split(/^(?=app\.|createServer)/m);
  return `${head}
    import { createServer } from 'node:http';
    import { once } from 'node:events';
    import express from '${import.meta.resolve('express')}';
    import fastify from '${import.meta.resolve('fastify')}';
    const handle = (_, response) => response.end();
    const servers = [];
    { const app = express(); ${forExpress} servers.push(createServer(app.use(handle))); }
    { const app = fastify(); ${forFastify} await app.get('/', async () => 'ok').ready(); servers.push(app.server); }
    servers[2] = ${forNode}
    await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
    console.log(JSON.stringify(servers.map((server) => server.address().port)));`;
}

export const PROGRAMS: Runs = {
  async 'plugins#Plugins'([plugin]) {
    const step =
      '- {type: vat, net: 10, assertions: [result.gross ShouldBeEven, "result.gross ShouldEqual {{cents 0.12}}"]}\n';
    const project = installed({ 'lib/shop.plugin.ts': plugin, 's.yml': suiteOf(step) });
    await typeCheck(project, 'lib/shop.plugin.ts');
    await project.passes(['--strict', '--report=verdict']);
    assert.equal(project.read('test_results.md'), '# PASS\n');
  },
  'reports#Files': ([line]) =>
    typeCheck(installed({ 'a.ts': `${line}export type Is = JsonReport['status'];` }), 'a.ts'),

  async 'library#run'([program]) {
    const app = "export const app = ({ url }, response) => response.writeHead(url === '/hello/ada' ? 200 : 404).end();";
    assert.equal(await runInShell(installed({ 'main.js': program, 'app.js': app }), 'node main.js'), 'PASS\n');
  },
  async 'library#In another test runner'([program]) {
    const project = installed({ 'main.js': program, 'suites/s.yml': PASSING });
    assertHolds(await runInShell(project, 'node --test-reporter=tap main.js'), '# pass 1');
  },

  async 'large-runs#Shards'([lines]) {
    const project = installed({ 'suites/a.yml': PASSING, 'suites/b/c.yml': PASSING });
    await runInShell(project, lines);
    assertHolds(project.read('all.xml'), '<testsuites tests="2" failures="0"');
  },
  async 'writing#Editors'([line]) {
    assert.ok(installed({}).has(join('suites', line.split('=')[1].trim())));
  },

  async 'mocks#The middleware'([block], t) {
    const { adminUrl } = await startMock(t);
    const project = installed({ 'main.js': servicesFrom(block) });
    const env = { COLLECTOR_URL: adminUrl };
    const child = spawn(process.execPath, ['main.js'], {
      cwd: project.folder,
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    t.after(() => child.kill());
    const [ports] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
    const steps = `
      - {type: http, range: ${String(ports).trim()}, url: "http://127.0.0.1:{{.value}}/", trace: true}
      - {type: calls, collector: "${adminUrl}", within: 10s, expect: [{service: orders, times: 3}]}`;
    await installed({ 's.yml': suiteOf(steps) }).passes(['--strict']);
  },
  async 'mocks#krait mock'([line], t) {
    const [file] = /\S+\.yml/.exec(line);
    const { ask } = await startMock(t, [file], { [file]: '- response: {body: hello}' });
    assert.equal((await ask('/')).text, 'hello');
  },
};
