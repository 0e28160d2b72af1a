import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { assertHolds, assertLacks, Project, ROOT, suiteOf, waitUntil } from '../support/krait.ts';
import { serve } from '../support/servers.ts';
import { buildExecutable, FAR_REACHING, farReachingArgs, REPORTS } from './support.ts';

let executable: string;
before(() => {
  executable = buildExecutable();
});

/** On this PATH there is no Node. */
const WITHOUT_NODE = { PATH: '/nowhere' };

const WITH_SQLITE = {
  ...FAR_REACHING,
  'suites/sqlite.yml': suiteOf(`
    - type: sql
      driver: sqlite
      dsn: ":memory:"
      commands: [SELECT 6 * 7 AS answer]
      assertions: ["result.queries[0].rows[0].answer ShouldEqual 42"]`),
};

function projectOf(files: Record<string, string>): Project {
  return Object.assign(new Project(files), { command: [executable] });
}

test('it runs the examples', () => {
  const env = { PATH: process.env.PATH, HOME: new Project().folder, KRAIT_BIN: executable };
  const args = ['--import=tsx', 'examples/start.ts', '--strict', '--min-strength=90'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
  assertHolds(stdout, '0 failed, 21 passed');
  assert.ok(existsSync(join(env.HOME, '.cache/krait')), 'the examples have a plugin, for which the executable unpacks');
});

test('without Node it has plugins, SQLite, Lua mocks and every report', async () => {
  const project = projectOf(WITH_SQLITE);
  const { stderr } = await project.passes([...farReachingArgs(3), '--strict', `--report=${REPORTS}`], WITHOUT_NODE);
  assert.equal(stderr, '');
  for (const [, file] of REPORTS.matchAll(/:([\w.]+)/g)) assert.notEqual(project.read(file), '');
  assertHolds(project.read('r.html'), 'all.yml', 'getElementById');
  assertHolds((await project.fails(farReachingArgs(4), WITHOUT_NODE)).stdout, 'expected  4');
});

test('it has every driver that is JavaScript', async (t) => {
  // Each driver must get as far as this server, which understands none of them.
  const { port, connections } = await serve(t, (request) => request.socket.destroy());
  const at = `127.0.0.1:${port}`;
  const steps = [
    { type: 'sql', driver: 'postgres', dsn: `postgres://me@${at}/db`, commands: ['SELECT 1'] },
    { type: 'sql', driver: 'mysql', dsn: `me@tcp(${at})/db`, commands: ['SELECT 1'] },
    { type: 'sql', driver: 'oracle', dsn: `oracle://me:word@${at}/XE`, commands: ['SELECT 1'] },
    { type: 'redis', dialURL: `redis://${at}`, commands: ['PING'] },
    { type: 'kafka', addrs: [at], topics: ['a'], listen: 'a' },
    { type: 'rabbitmq', addrs: `amqp://${at}`, qName: 'a', clientType: 'publisher', messages: [{ value: 'a' }] },
    { type: 'amqp', addr: `amqp://${at}`, clientType: 'producer', targetAddr: 'a', messages: ['a'] },
    { type: 'mqtt', addrs: `tcp://${at}`, topics: ['a'], listen: 'a' },
    { type: 'mongo', uri: `mongodb://${at}`, database: 'a', collection: 'a', actions: [{ type: 'count' }] },
    { type: 'grpc', url: at, service: 'a.A', method: 'A' },
    { type: 'smtp', host: '127.0.0.1', port, from: 'a@example.org', to: 'b@example.org' },
    {
      type: 'imap',
      auth: { host: '127.0.0.1', port, user: 'a', password: 'word' },
      commands: [{ name: 'create', args: { mailbox: 'a' } }],
    },
    { type: 'ssh', host: at, user: 'a', password: 'word', command: 'true' },
  ];
  for (const step of steps) {
    const before = connections();
    const { child, ended } = projectOf({ 's.yml': suiteOf(`- ${JSON.stringify(step)}\n`) }).start(
      ['run'],
      WITHOUT_NODE,
    );
    await waitUntil(() => connections() > before || child.exitCode !== null);
    child.kill('SIGKILL');
    const { output } = await ended;
    assert.ok(connections() > before, `${step.driver ?? step.type} did not connect:\n${output}`);
  }
});

test('it says how to get the driver that it lacks, and then finds it', async () => {
  const project = projectOf({ 's.yml': suiteOf('- {type: odbc, dsn: "Driver=None", commands: [SELECT 1]}\n') });
  assertHolds((await project.fails()).output, 'the single executable does not hold', 'npm install --save-dev odbc');
  mkdirSync(project.path('node_modules'));
  symlinkSync(join(ROOT, 'node_modules/odbc'), project.path('node_modules/odbc'));
  assertLacks((await project.fails()).output, 'does not hold');
});

test('a script can call it again, and --watch can', async (t) => {
  const project = projectOf({
    's.yml': suiteOf(
      '- {script: "{{.venom.executable}} version", assertions: [result.systemout ShouldContainSubstring krait]}\n',
    ),
  });
  const { child } = project.start(['run', '--watch']);
  t.after(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  await waitUntil(() => output.includes('Waiting for changes'));
  assertHolds(output, 'final status: PASS');
});

test('a plugin can fork a program', async () => {
  const project = projectOf({
    'child.mjs': 'process.exit(Number(process.argv[2]));',
    'lib/a.plugin.mjs': `
      import { fork } from 'node:child_process';
      import { once } from 'node:events';
      const run = async () => ({ code: (await once(fork('child.mjs', ['7'], { execArgv: ['--no-warnings'] }), 'exit'))[0] });
      export default { executors: [{ name: 'forks', run }] };`,
    's.yml': suiteOf('- {type: forks, assertions: [result.code ShouldEqual 7]}\n'),
  });
  await project.passes(['s.yml', '--strict']);
});

test('init gives the project its own schemas', async () => {
  const project = projectOf({});
  assertHolds((await project.krait(['init'])).stdout, 'Next: krait run suites');
  assertHolds(project.read('suites/example.yml'), '$schema=../.krait/schema/suite.json');
  assertHolds(project.read('.krait/schema/suite.json'), 'testcases');
  await project.passes(['suites']);
});

test('it takes no package from the temporary folder', async () => {
  const shared = new Project({ 'node_modules/odbc/index.js': '' });
  const project = projectOf({ 's.yml': suiteOf('- {type: odbc, dsn: "Driver=None", commands: [SELECT 1]}\n') });
  const { output } = await project.fails([], { XDG_CACHE_HOME: '', HOME: '', TMPDIR: shared.folder });
  assertHolds(output, 'the single executable does not hold');
});

test('a plain run unpacks nothing', async (t) => {
  const { url } = await serve(t, (_, response) => response.end());
  const project = projectOf({ 's.yml': suiteOf(`- {script: "true"}\n- {type: http, url: "${url}"}\n`) });
  await project.passes([`--report=${REPORTS}`], { XDG_CACHE_HOME: project.path('cache') });
  assert.ok(!project.has('cache'));
});

test('what it has unpacked may be damaged, out of reach or open to others', async () => {
  const project = projectOf({ ...WITH_SQLITE, 'a-file': '', 'tmp/.keep': '' });
  const passesWith = (cache: string) => project.passes(farReachingArgs(3), { XDG_CACHE_HOME: cache, TMPDIR: 'tmp' });
  await passesWith('cache');
  const [build] = readdirSync(project.path('cache/krait'));
  const packages = project.path(`cache/krait/${build}/node_modules`);
  const host = join(packages, 'krait-runner/dist/sqlite-host.js');

  writeFileSync(host, '');
  rmSync(join(packages, 'wasmoon/dist'), { recursive: true });
  await passesWith('cache');
  await passesWith('a-file');

  // Planted code of the right size would not be replaced.
  writeFileSync(host, 'throw 1'.padEnd(Buffer.byteLength(project.read(host.slice(project.folder.length)))));
  chmodSync(project.path('cache/krait'), 0o777);
  await passesWith('cache');
  assertLacks(project.list('tmp').join(), 'krait');
});
