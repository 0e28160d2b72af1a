import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, ROOT, suiteOf } from '../support/krait.ts';
import { serveRegistry } from './registry.ts';
import { EXAMPLES, runInShell } from './support.ts';

const [INSTALL, COMMANDS] = EXAMPLES.get('README#Quick start');
const [IN_CLONE, IN_PROJECT] = INSTALL.trim().split('\n');
const NPMRC = 'audit=false\nfund=false\nupdate-notifier=false\n';

/** .ci/run has run the line's `npm ci` for this very clone, so the copy borrows its node_modules. */
async function packInCopyOfClone(): Promise<Project> {
  const [installing, packing] = IN_CLONE.split(' && ');
  assert.equal(installing, 'npm ci --ignore-scripts');
  const clone = new Project();
  const files = execFileSync('git', ['ls-files', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const file of files.toString().trim().split('\n')) {
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), clone.path(file));
  }
  symlinkSync(join(ROOT, 'node_modules'), clone.path('node_modules'));
  await runInShell(clone, `export npm_config_update_notifier=false\n${packing}`);
  return clone;
}

test("the README's quick start installs a light package, without an engine warning, that works", async (t) => {
  const clone = await packInCopyOfClone();
  const project = new Project({
    'package.json': '{}',
    '.npmrc': `${NPMRC}engine-strict=true\nregistry=${await serveRegistry(t)}\n`,
    'sqlite.yml': suiteOf('- {type: sql, driver: sqlite, dsn: ":memory:", commands: [SELECT 1]}\n'),
  });
  // Under engine-strict, what would be an engine warning fails the install.
  await runInShell(project, IN_PROJECT.replace('path/to/clone', clone.folder));
  assertLacks(project.read('package-lock.json'), 'hasInstallScript');
  const megabytes = Number.parseInt(await runInShell(project, 'du -sm node_modules'), 10);
  assert.ok(megabytes <= 60, `${megabytes} MB`);

  assertHolds(await runInShell(project, COMMANDS), 'final status: PASS');
  assertHolds(await runInShell(project, 'npx krait run sqlite.yml'), 'final status: PASS');
});
