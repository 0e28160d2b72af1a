import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { minVersion, satisfies } from 'semver';
import { builtinOperators } from '../../assertions/index.ts';
import { builtinExecutors } from '../../executors/index.ts';
import { OPTIONS } from '../../src/config/settings.ts';
import { createHelpers } from '../../src/template/helpers/index.ts';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';
import { closedPort } from '../support/servers.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const asCode = (names: Iterable<string>) => [...names].map((name) => `\`${name}\``);

test('.venomrc.example works as it is, and has every setting that does something', async () => {
  const { project } = await new Project({
    '.venomrc': read('.venomrc.example'),
    's.yml': suiteOf('- assertions: [shop ShouldStartWith http]\n'),
  }).passes(['--strict']);
  assert.deepEqual(project.list('results'), ['test_results_s.xml']);
  assertHolds(
    read('.venomrc.example'),
    ...Object.keys(OPTIONS).flatMap((key) => (key === 'html_report' ? [] : `${key}:`)),
  );
});

test('the tarball holds the command, the library and its types, and no source', () => {
  const listing = execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  const paths = JSON.parse(listing)[0].files.map(({ path }) => path);
  assertHolds(
    paths.join('\n'),
    'dist/krait.cjs',
    'dist/krait.js',
    'dist/index.js',
    'dist/types/src/index.d.ts',
    'dist/THIRD-PARTY-LICENSES.txt',
  );
  assert.deepEqual(
    paths.filter((path) => /^(?:src\/|test\/|dist\/\.)/.test(path)),
    [],
  );
});

test('the library exports little', async () => {
  assert.deepEqual(Object.keys(await import('krait-runner')), ['defineExecutor', 'registerTests', 'run', 'version']);
  const types = read('src/index.ts').match(/\b(?:Json|Plugin|RunOptions)\w*/g);
  assertHolds(read('docs/library.md'), ...asCode(types));
});

test('every step type that comes with Krait, but for SQLite, loads without node_modules', async () => {
  const at = `127.0.0.1:${await closedPort()}`;
  const steps = [
    { type: 'http', url: `http://${at}` },
    { type: 'redis', dialURL: `redis://${at}`, commands: ['PING'] },
    { type: 'sql', driver: 'postgres', dsn: `postgres://me@${at}/db`, commands: ['SELECT 1'] },
    { type: 'sql', driver: 'mysql', dsn: `me@tcp(${at})/db`, commands: ['SELECT 1'] },
    { type: 'kafka', addrs: [at], topics: ['a'], listen: 'a' },
  ];
  const project = new Project({ 's.yml': JSON.stringify({ testcases: steps.map((step) => ({ steps: [step] })) }) });
  project.useOwnCopy();
  const { stdout } = await project.fails(['s.yml']);
  assert.equal(stdout.match(/^ {2}error: .*refused/gm)?.length, steps.length, stdout);
});

test('expect_error does not accept a driver that cannot be loaded', async () => {
  const at = `127.0.0.1:${await closedPort()}`;
  const steps = [
    { type: 'sql', driver: 'sqlite', dsn: ':memory:', commands: ['SELECT'] },
    { type: 'sql', driver: 'mysql', dsn: `me@tcp(${at})/db`, commands: ['SELECT 1'] },
    { type: 'mqtt', addrs: `tcp://${at}`, topics: ['a'], listen: 'a' },
    { type: 'rabbitmq', addrs: `amqp://${at}`, qName: 'a', clientType: 'publisher', messages: [{ value: 'a' }] },
    { type: 'amqp', addr: `amqp://${at}`, clientType: 'producer', targetAddr: 'a', messages: ['a'] },
    { type: 'mongo', uri: `mongodb://${at}`, database: 'a', collection: 'a', actions: [{ type: 'count' }] },
    { type: 'grpc', url: at, service: 'a.A', method: 'A' },
    { type: 'smtp', host: '127.0.0.1', port: at.split(':')[1], from: 'a@example.org', to: 'b@example.org' },
    { type: 'ssh', host: at, user: 'a', password: 'walrus', command: 'true' },
  ];
  const peers = Object.keys(JSON.parse(read('package.json')).peerDependencies);
  const project = new Project({
    's.yml': JSON.stringify({ testcases: steps.map((step) => ({ steps: [{ ...step, expect_error: true }] })) }),
    ...Object.fromEntries(peers.map((name) => [`node_modules/${name}/index.js`, 'throw new Error("broken");'])),
  }).useOwnCopy();
  rmSync(project.path('dist/packages/mysql2.cjs'));
  const { stdout } = await project.fails(['s.yml']);
  assert.equal(stdout.match(/error: cannot load the package/g)?.length, steps.length, stdout);
  assertHolds(stdout, `${steps.length} failed, 0 passed`);

  rmSync(project.path('dist/sqlite-host.js'));
  assertHolds((await project.fails(['s.yml'])).stdout, "the driver's process ended", '0 passed');
});

test('every import path of a bundled package loads', () => {
  const require = createRequire(join(ROOT, 'dist/'));
  const bundles = Object.entries(require('./packages/index.cjs'));
  assert.ok(bundles.length > 40);
  for (const [path, file] of bundles) assert.ok(require(`./${file}`)[path](), path);
});

test('what npm installs with Krait suits the oldest Node that Krait does', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  const oldest = minVersion(packages[''].engines.node);
  for (const [folder, { dev, engines }] of Object.entries(packages)) {
    assert.ok(dev || satisfies(oldest, engines?.node ?? '*'), folder);
  }
});

test('a plain install has none of the optional drivers', () => {
  const { peerDependencies, peerDependenciesMeta } = JSON.parse(read('package.json'));
  const { packages } = JSON.parse(read('package-lock.json'));
  for (const name of Object.keys(peerDependencies)) {
    assert.equal(peerDependenciesMeta[name].optional, true, name);
    assert.equal(packages[`node_modules/${name}`].dev, true, name);
  }
});

test('the docs name every operator, helper, setting and key', async () => {
  assertHolds(read('docs/assertions.md'), ...asCode(builtinOperators.keys()));
  assertHolds(read('docs/templates.md'), ...[...createHelpers().keys()].map((name) => `\`${name}`));
  assertHolds(
    read('docs/command-line.md'),
    ...asCode(Object.entries(OPTIONS).flatMap(([key, { variable }]) => [key, variable])),
  );
  for (const [name, load] of builtinExecutors) {
    const { input, defaultAssertions } = (await load()).default;
    assertHolds(read(`docs/executors/${name}.md`), ...asCode([...Object.keys(input.properties), ...defaultAssertions]));
  }
});
