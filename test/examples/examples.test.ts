import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { assertHolds, KRAIT, Project, ROOT } from '../support/krait.ts';

function passes(...args: string[]): string {
  const env = { PATH: process.env.PATH, HOME: new Project().folder };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

test('the examples of npm start pass without a warning, and notice nine changes in ten', () => {
  assertHolds(
    passes('--import=tsx', 'examples/start.ts', '--strict', '--min-strength=90'),
    '0 failed, 21 passed, 1 skipped',
  );
});

test('the team example runs in shards, which merge', () => {
  const { path, read } = new Project();
  for (const index of [1, 2]) {
    const reports = `--report=json:${path(`${index}.json`)},verdict:${path('verdict.md')}`;
    passes(KRAIT, 'run', 'examples/team', '--skip-tag=random', '--jobs=auto', `--shard=${index}/2`, reports);
  }
  assertHolds(passes(KRAIT, 'merge', path('1.json'), path('2.json')), '0 failed, 8 passed, 2 skipped');
  assert.equal(read('verdict.md'), '# PASS\n');
});

test('the library examples run', () => {
  assert.equal(passes('examples/team/library.js'), 'PASS\n');
  assertHolds(passes('--test-reporter=tap', 'examples/team/bridge.js'), '# pass 2', '# skipped 1');
});
