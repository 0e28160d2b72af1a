import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertHolds, Project, suiteOf } from '../support/krait.ts';

const CACHE = 'dist/.cache';
// A build for coverage has no cache.
const options = { skip: process.env.NODE_V8_COVERAGE !== undefined };

const SUITE = suiteOf('- {script: echo 7, assertions: [result.systemout ShouldEqual 7]}\n');
const withOwnCopy = () => new Project({ 's.yml': SUITE }).useOwnCopy();

const entriesOf = (project: Project) => project.list(CACHE).map((name) => project.path(`${CACHE}/${name}`));

const stampsOf = (project: Project) => entriesOf(project).map((path) => statSync(path, { bigint: true }).mtimeNs);

test('the first run of suites fills the cache, and V8 accepts all of it in the next', options, async () => {
  const project = withOwnCopy();
  await project.fails(['missing.yml']);
  assert.ok(!project.has(CACHE));
  await project.passes(['s.yml', '--report=junit']);
  const stamps = stampsOf(project);
  assert.ok(stamps.length > 5);
  await project.passes(['s.yml', '--report=junit']);
  assert.deepEqual(stampsOf(project), stamps);
});

test('a first run leaves room for the exit listeners of a plugin', options, async () => {
  const plugin = 'for (let count = 0; count < 9; count++) process.on("exit", () => {});\nexport default {};\n';
  const project = new Project({ 's.yml': SUITE, 'lib/listens.plugin.mjs': plugin }).useOwnCopy();
  assert.equal((await project.passes(['s.yml'])).stderr, '');
});

const DAMAGES = {
  empty: () => '',
  'cut short': (entry: Buffer) => entry.subarray(0, entry.length / 2),
  'overwritten in the middle': (entry: Buffer) => entry.fill(0xab, 100, entry.length - 100),
};

test('damaged entries are written anew', options, async () => {
  const project = withOwnCopy();
  await project.passes(['s.yml']);
  for (const [name, damage] of Object.entries(DAMAGES)) {
    for (const path of entriesOf(project)) writeFileSync(path, damage(readFileSync(path)));
    const stamps = stampsOf(project);
    await project.passes(['s.yml']);
    assert.ok(
      stampsOf(project).every((stamp, index) => stamp > stamps[index]),
      name,
    );
  }
});

test('a bundle that has changed runs as it now is, even at the same length', options, async () => {
  const project = withOwnCopy();
  await project.passes(['s.yml']);
  for (const name of project.list('dist/command')) {
    const path = `dist/command/${name}`;
    writeFileSync(project.path(path), project.read(path).replaceAll('final status', 'FINAL STATUS'));
  }
  assertHolds((await project.krait(['run', 's.yml'])).stdout, 'FINAL STATUS: PASS');
});

test("another V8's entries, and a cache that cannot be written, do no harm", options, async () => {
  const project = withOwnCopy();
  const { command } = project;
  project.command = command.toSpliced(1, 0, '--no-flush-bytecode');
  await project.passes(['s.yml']);
  project.command = command;
  const foreign = entriesOf(project);
  await project.passes(['s.yml']);
  const own = entriesOf(project).filter((path) => !foreign.includes(path));
  assert.ok(own.length > 5);
  const withoutTag = (path: string) => path.replace(/\d+$/, '');
  for (const path of own)
    cpSync(
      foreign.find((other) => withoutTag(other) === withoutTag(path)),
      path,
    );
  await project.passes(['s.yml']);

  // Root may write to any folder, so a file takes the folder's place.
  rmSync(project.path(CACHE), { recursive: true });
  writeFileSync(project.path(CACHE), '');
  assert.equal((await project.passes(['s.yml'])).stderr, '');
});
