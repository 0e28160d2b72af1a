import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { builtinOperators } from '../../assertions/index.ts';
import { builtinExecutors } from '../../executors/index.ts';
import { OPTIONS } from '../../src/config/settings.ts';
import { createHelpers } from '../../src/template/helpers/index.ts';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';
import { closedPort, serveEcho } from '../support/servers.ts';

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
    'dist/krait.js',
    'dist/index.js',
    'dist/types/src/index.d.ts',
    'dist/THIRD-PARTY-LICENSES.txt',
  );
  assert.deepEqual(
    paths.filter((path) => /^(?:src|test)\//.test(path)),
    [],
  );
});

test('the library exports little', async () => {
  assert.deepEqual(Object.keys(await import('krait-runner')), ['defineExecutor', 'registerTests', 'run', 'version']);
  const types = read('src/index.ts').match(/\b(?:Json|Plugin|RunOptions)\w*/g);
  assertHolds(read('docs/library.md'), ...asCode(types));
});

test('a run of http and exec steps loads no driver, nor anything else from node_modules', async (t) => {
  const { url } = await serveEcho(t);
  const project = new Project({
    'plain.yml': suiteOf(`- script: "true"\n- {type: http, url: "${url}"}\n`),
    'redis.yml': suiteOf(`- {type: redis, dialURL: "redis://127.0.0.1:${await closedPort()}", commands: [PING]}\n`),
  });
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), project.path(name), { recursive: true });
  const runAlone = (suite: string) =>
    promisify(execFile)(process.execPath, ['dist/krait.js', 'run', suite], { cwd: project.folder, env: {} });
  assertHolds((await runAlone('plain.yml')).stdout, 'final status: PASS');
  await assert.rejects(runAlone('redis.yml'), ({ stdout, stderr }) => /Cannot find .*@redis/.test(stdout + stderr));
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
