import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { test } from 'node:test';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

function runIn(files: object, script: string, ...args: string[]) {
  const options = { cwd: new Project(files).folder, encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(ROOT, script), ...args], options);
  return { status, output: stdout + stderr };
}

function checkLayout(files: object) {
  const skeleton = { 'src/index.ts': '', 'executors/index.ts': '', 'assertions/index.ts': '', 'test/a.ts': '' };
  return runIn({ ...skeleton, ...files }, 'scripts/layout.js');
}

function assertRefused(files: object, message: string): void {
  const { status, output } = checkLayout(files);
  assert.equal(status, 1);
  assertHolds(output, message);
}

const importOf = (file: string, target: string) =>
  `import { a } from './${posix.relative(posix.dirname(file), target)}';`;

test('imports that keep to the layout pass', () => {
  const allowed = [
    ['src/index.ts', 'src/library/a.ts'],
    ['src/run/a.ts', 'src/run/assertions/a.ts'],
    ['src/suite/a.ts', 'src/suite/files/a.ts'],
    ['src/suite/files/a.ts', 'src/files/a.ts'],
    ['src/plugins/a.ts', 'executors/index.ts'],
    ['src/support/version.ts', 'package.json'],
    ['executors/index.ts', 'executors/redis/index.ts'],
    ['executors/readfile.ts', 'executors/shared/a.ts'],
    ['executors/http/app/a.ts', 'src/mock/a.ts'],
    ['executors/dbfixtures/a.ts', 'executors/sql/a.ts'],
    ['assertions/a.ts', 'src/values/a.ts'],
  ];
  const files = Object.fromEntries(allowed.map(([file, target]) => [file, importOf(file, target)]));
  assert.deepEqual(checkLayout(files), { status: 0, output: '' });
});

const REFUSED = [
  ['src/values/a.ts', 'src/contract/a.ts', 'src/contract is not in a lower layer than src/values'],
  ['src/run/a.ts', 'src/report/a.ts', 'src/report is not in a lower layer than src/run'],
  ['src/report/a.ts', 'src/run/a.ts', 'src/run is not in a lower layer than src/report'],
  ['src/mock/a.ts', 'executors/index.ts', 'executors/index.ts is not in a lower layer than src/mock'],
  ['src/run/a.ts', 'executors/http/index.ts', 'src goes through executors/index.ts'],
  ['src/run/assertions/a.ts', 'assertions/json.ts', 'src goes through assertions/index.ts'],
  ['src/cli/a.ts', 'test/support/a.ts', 'test/support is in no layer'],
  ['assertions/a.ts', 'src/template/a.ts', 'assertions imports only'],
  ['assertions/a.ts', 'executors/shared/a.ts', 'assertions imports only'],
  ['executors/ssh/a.ts', 'src/mock/a.ts', 'executors/ssh imports only'],
  ['executors/ssh/a.ts', 'executors/exec/a.ts', 'executors/ssh imports only'],
  ['executors/sql/a.ts', 'executors/dbfixtures/a.ts', 'executors/sql imports only'],
  ['executors/shared/a.ts', 'executors/http/a.ts', 'executors/shared imports only'],
];

for (const [file, target, reason] of REFUSED) {
  test(`${file} must not import ${target}`, () => {
    assertRefused({ [file]: importOf(file, target) }, `${file}:1: imports ${target}, but ${reason}`);
  });
}

test('every form of import counts', () => {
  const text = `
    import type {
      A,
    } from '../cli/a.ts';
    export * from '../cli/b.ts';
    import '../cli/c.ts';
    await import('../cli/d.ts');`;
  const { output } = checkLayout({ 'src/run/a.ts': text });
  assert.deepEqual(output.match(/(?<=a\.ts:)\d/g), ['3', '4', '5', '6']);
});

test('a new folder needs a layer', () => {
  assertRefused({ 'src/novel/a.ts': '' }, 'src/novel is in no layer');
});

test('a folder of the source or of the tests holds at most 22 files', () => {
  const filled = (folder: string, length: number) =>
    Object.fromEntries(Array.from({ length }, (_, index) => [`${folder}/${index}.ts`, '']));
  assert.equal(checkLayout({ ...filled('src/run', 22), ...filled('src/run/records', 22) }).status, 0);
  assertRefused(filled('src/run/records', 23), 'src/run/records: has 23 files');
  assertRefused(filled('test/run', 23), 'test/run: has 23 files');
});

test("files import each other in no circle, not even for types, but for the runner's recursion", () => {
  const lintCircle = (one: string, other: string) => {
    const files = {
      'biome.json': readFileSync(join(ROOT, 'biome.json'), 'utf8'),
      [`src/run/${one}`]: `import type { B } from './${other}';\nexport type A = B[];\n`,
      [`src/run/${other}`]: `import type { A } from './${one}';\nexport type B = A[];\n`,
    };
    return runIn(files, 'node_modules/@biomejs/biome/bin/biome', 'lint', '--vcs-enabled=false', 'src');
  };
  assert.equal(lintCircle('steps.ts', 'user-executor.ts').status, 0);
  const { status, output } = lintCircle('steps.ts', 'other.ts');
  assert.equal(status, 1);
  assertHolds(output, 'noImportCycles');
});
