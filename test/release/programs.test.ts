import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHolds, assertLacks, type Project, ROOT } from '../support/krait.ts';
import { copyOfReleased, SURFACE } from './support.ts';

function node(project: Project, ...args: string[]) {
  const options = { cwd: project.folder, env: { PATH: process.env.PATH }, encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, output: stdout + stderr };
}

/** A module that compiles only while every type and every option of the release is declared. */
function usingEveryName(): string {
  const exports = Object.entries(SURFACE.exports).map(
    ([entry, { values, types }]) => `export type { ${[...values, ...types].join(', ')} } from '${entry}';`,
  );
  const options = SURFACE.libraryOptions.map((name) => `'${name}'`).join(' | ');
  return [...exports, `export type Options = Pick<import('krait-runner').RunOptions, ${options}>;`].join('\n');
}

test('a stored plugin adds its step type, operator, helper and report format', async () => {
  const project = copyOfReleased('program');
  const { stdout } = await project.fails(['till.yml', '--report=verdicts'], { CURRENCY: 'EUR' });
  assert.equal(project.read('test_results.md'), 'even: PASS\nfree: PASS\nodd: FAIL\n');
  assert.equal(project.read('till.log'), 'closed after 3 sales\n');
  assertHolds(stdout, 'nothing is sold', 'an even number', 'the till was opened with');
  assertLacks(stdout, 'pin-4711');
});

test('a stored program and plugin compile against the declarations, and the program runs', () => {
  const project = copyOfReleased('program');
  writeFileSync(project.path('names.ts'), usingEveryName());
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', '--types', 'node'];
  assert.deepEqual(node(project, ...tsc, 'program.ts', 'names.ts'), { status: 0, output: '' });
  assert.deepEqual(node(project, ...tsc, '--noEmit', 'lib/till.plugin.ts'), { status: 0, output: '' });
  assert.deepEqual(node(project, 'program.js'), { status: 0, output: 'the program ran to its end\n' });
});
