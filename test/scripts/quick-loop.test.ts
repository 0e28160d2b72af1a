import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT } from '../support/krait.ts';

/** A program that notes its name in `log`, and then does `work`. */
const logging = (name: string, work = '') => `import fs from 'node:fs'; fs.appendFileSync('log', '${name} '); ${work}`;

/** The real scripts, around a bundler, a compiler and tests that only say that they ran. */
function createClone() {
  const project = new Project({
    'package.json': '{"type": "module"}',
    'package-lock.json': '{"packages": {}}',
    'src/a.ts': 'one',
    'scripts/bundle/main.js': logging('bundle', "fs.mkdirSync('dist');"),
    'node_modules/typescript/package.json': '{"type": "module"}',
    'node_modules/typescript/bin/tsc': logging(
      'tsc',
      "fs.mkdirSync('dist/types'); process.exit(+fs.existsSync('bad'));",
    ),
    'test/run/steps.test.ts': '',
    'test/run/more-steps.test.ts': '',
    'test/library/run.test.ts': '',
  });
  for (const name of ['dist.js', 'setup.js', 'test.js']) {
    cpSync(join(ROOT, 'scripts', name), project.path(`scripts/${name}`));
  }
  symlinkSync(join(ROOT, 'node_modules/tsx'), project.path('node_modules/tsx'));
  const runTests = (...args: string[]) => {
    writeFileSync(project.path('log'), '');
    const options = { cwd: project.folder, env: {}, encoding: 'utf8' } as const;
    const { status, stdout } = spawnSync(process.execPath, ['scripts/test.js', ...args], options);
    return { status, built: project.read('log').trim(), ran: stdout.match(/[\w-]+(?=\.test\.ts \()/g) };
  };
  return { project, runTests };
}

test('the source is bundled only when it has changed', () => {
  const { project, runTests } = createClone();
  assert.equal(runTests('steps').built, 'bundle');
  writeFileSync(project.path('src/a.ts'), 'one');
  assert.equal(runTests('steps').built, '');
  writeFileSync(project.path('src/a.ts'), 'two');
  assert.equal(runTests('steps').built, 'bundle');
  rmSync(project.path('src/a.ts'));
  assert.equal(runTests('steps').built, 'bundle');
});

test('declarations are made only for tests that read them, and never left stale', () => {
  const { project, runTests } = createClone();
  assert.equal(runTests('library').built, 'bundle tsc');
  assert.equal(runTests('library').built, '');
  writeFileSync(project.path('src/a.ts'), 'two');
  writeFileSync(project.path('bad'), '');
  assert.deepEqual(runTests('library'), { status: 1, built: 'bundle tsc', ran: null });
  assert.equal(runTests('library').status, 1);
});

test('a filter picks files by a part of their path, and must pick one', () => {
  const { runTests } = createClone();
  assert.deepEqual(runTests('steps'), { status: 0, built: 'bundle', ran: ['more-steps', 'steps'] });
  assert.deepEqual(runTests('./test/run/steps.test.ts').ran, ['steps']);
  assert.equal(runTests('steps', 'misspelt').status, 1);
});
