// Runs the Windows executable under Wine, which has no PowerShell, cannot end a tree of processes,
// and lacks a library that SQLite's driver needs.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync } from 'node:fs';
import { test } from 'node:test';
import { cacheFolder, findProgram, needing } from '../services/service.ts';
import { assertHolds, Project, suiteOf } from '../support/krait.ts';
import { buildExecutable, FAR_REACHING, farReachingArgs, REPORTS } from './support.ts';

const env = {
  PATH: process.env.PATH,
  WINEPREFIX: cacheFolder('wine'),
  WINEDEBUG: '-all',
  // Wine would offer to download the first two, and wait in the debugger after a crash.
  WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe=',
};

/** Node under Wine can write to a file, but not to a pipe of Linux. */
async function runUnderWine(project: Project, args: string[]) {
  const output = openSync(project.path('output.txt'), 'w');
  const child = spawn('wine', args, { cwd: project.folder, env, stdio: ['ignore', output, output], timeout: 180_000 });
  closeSync(output);
  const [status] = await once(child, 'exit');
  return { status, output: project.read('output.txt') };
}

test('the Windows executable passes and fails suites', needing('Wine', findProgram('wine')), async (t) => {
  const executable = buildExecutable('win32-x64');
  const project = new Project({
    ...FAR_REACHING,
    'suites/command.yml': suiteOf('- {command: [cmd, /c, exit 3], assertions: [result.code ShouldEqual 3]}\n'),
  });
  mkdirSync(env.WINEPREFIX, { recursive: true });
  t.after(() => spawnSync('wineserver', ['-k'], { env }));
  await runUnderWine(project, ['winecfg', '-v', 'win10']);

  const passed = await runUnderWine(project, [executable, 'run', ...farReachingArgs(3), `--report=${REPORTS}`]);
  assert.equal(passed.status, 0, passed.output);
  assertHolds(passed.output, '0 failed, 2 passed');
  assertHolds(project.read('r.html'), 'all.yml');

  const failed = await runUnderWine(project, [executable, 'run', ...farReachingArgs(4)]);
  assert.equal(failed.status, 2, failed.output);
  assertHolds(failed.output, 'expected  4');
});
