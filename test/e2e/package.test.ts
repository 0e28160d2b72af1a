import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { builtinOperators } from '../../assertions/index.ts';
import { builtinExecutors } from '../../executors/index.ts';
import { OPTIONS } from '../../src/config/settings.ts';
import { createHelpers } from '../../src/template/helpers/index.ts';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';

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
});

test('a plain run loads nothing from node_modules', async () => {
  const project = new Project({
    's.yml': suiteOf('- script: "true"\n'),
    'spy.cjs':
      "process.on('exit', () => console.error(Object.keys(require.cache).filter((p) => p.includes('node_modules')).length));",
  });
  const env = { NODE_OPTIONS: '--require=./spy.cjs' };
  assert.equal((await project.passes([], env)).stderr, '0\n');
  assert.notEqual((await project.passes(['--output-dir=out'], env)).stderr, '0\n');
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
