import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, ROOT, stepsPass, waitUntil } from '../support/krait.ts';
import { serveEcho } from '../support/servers.ts';

const FILES = {
  '_context.yml': 'before: [{script: echo up}]\nafter: [{script: exit 3}]\n',
  'lib/both.yml': 'executor: both\nsteps: [{script: echo inner}, {script: exit 1}]\n',
  's.yml': `
    name: all kinds
    after: [{script: echo down}]
    testcases:
    - name: asks
      steps:
      - {type: http, url: "{{.base}}/a", vars: {code: {from: result.statuscode}}}
      - script: echo '{"id":9007199254740993,"2":1,"1":[true]}'
    - {name: nested, steps: [{type: both}]}
    - {name: warns, steps: [{script: "true {{.nowhere}}"}]}
    - {name: later, skip: not yet}
  `,
};

const linesOf = (text: string) => text.trimEnd().split('\n');
const parse = (text: string, ...dropped: string[]) =>
  JSON.parse(text, (key, value) => (dropped.includes(key) ? undefined : value));

async function loggedProject(t, reports = 'jsonl:r.jsonl') {
  const { url } = await serveEcho(t);
  return (await new Project(FILES).fails(['s.yml', `--var=base=${url}`, `--report=${reports}`])).project;
}

test('a run log gives every other format, and JSON lacks only variables', async (t) => {
  const formats = ['junit', 'jenkins', 'tap', 'har', 'html', 'github', 'json'];
  const into = (prefix: string) => formats.map((format) => `${format}:${prefix}.${format}`).join(',');
  const project = await loggedProject(t, `jsonl:r.jsonl,${into('run')}`);
  const types = linesOf(project.read('r.jsonl')).map((line) => JSON.parse(line).type);
  assert.equal(types.join(' '), 'run suite hook case case case case hook suite-end suite case suite-end end');

  assert.equal((await project.krait(['merge', 'r.jsonl', `--report=${into('merged')}`])).status, 2);
  for (const format of ['junit', 'jenkins', 'tap', 'har', 'github'])
    assert.equal(project.read(`merged.${format}`), project.read(`run.${format}`), format);
  assertHolds(project.read('merged.html'), '9007199254740993', 'echo down');
  assertHolds(project.read('merged.json'), '"result.systemoutjson.id": 9007199254740993');
  const suitesIn = (name: string) => parse(project.read(name), 'vars', 'inputVars').test_suites;
  assert.deepEqual(suitesIn('merged.json'), suitesIn('run.json'));
  assert.deepEqual(
    suitesIn('run.json')[0].hooks.map(({ name }) => name),
    ['before', 'after'],
  );
});

test('merge joins a log with a report of the release, and writes a log that it can read', async (t) => {
  const project = await loggedProject(t);
  const released = join(ROOT, 'test/release/released/reports/whole.json');
  await project.krait(['merge', 'r.jsonl', released, '--report=jsonl:both.jsonl,tap:first.tap']);
  await project.krait(['merge', 'both.jsonl', '--report=tap:second.tap']);
  assertHolds(
    project.read('first.tap'),
    'all kinds / asks',
    parse(
      project
        .read('both.jsonl')
        .split('\n')
        .findLast((line) => line.includes('"type":"case"')),
    ).name,
  );
  assert.ok(linesOf(project.read('both.jsonl')).length > linesOf(project.read('r.jsonl')).length);
  assert.equal(project.read('second.tap'), project.read('first.tap'));
});

test('a killed run leaves its finished cases, and merge fails after writing the reports', async () => {
  const project = new Project({
    's.yml':
      'testcases: [{name: done, steps: [{script: "true"}]}, {name: killed, steps: [{script: "touch on; sleep 2"}]}]',
  });
  const { child, ended } = project.start(['run', '--report=jsonl:r.jsonl']);
  await waitUntil(() => project.has('on'));
  child.kill('SIGKILL');
  await ended;
  writeFileSync(project.path('r.jsonl'), '{"type":"case","name":"to', { flag: 'a' });

  const { status, stdout } = await project.krait(['merge', 'r.jsonl', '--report=junit:r.xml']);
  assert.equal(status, 2);
  assertHolds(stdout, 'r.jsonl has no end', '1 failed, 1 passed');
  assertHolds(project.read('r.xml'), 'name="done"', 'name="unfinished run"', 'errors="1"');
});

test('a damaged log is refused with its line, and takes the older report along', async () => {
  const { project } = await stepsPass('- script: "true"\n', {}, ['--report=jsonl:r.jsonl']);
  const lines = linesOf(project.read('r.jsonl'));
  const merge = (changed: string[]) => {
    writeFileSync(project.path('x.jsonl'), `${changed.join('\n')}\n`);
    return project.krait(['merge', 'x.jsonl', '--report=tap:r.tap']);
  };
  assert.equal((await merge(lines.toSpliced(2, 0, '{"type":"of a later release"}'))).status, 0);
  const faults = {
    'line 3: it is no record': lines.with(2, '{"type":'),
    'line 3: case must have required property': lines.with(2, '{"type":"case"}'),
    'line 3: it counts other cases': lines.toSpliced(2, 1),
    'line 6: a log holds one run': [...lines, ...lines],
    'version 2, which needs a later Krait': lines.with(0, lines[0].replace('"version":1', '"version":2')),
  };
  for (const [message, changed] of Object.entries(faults)) assertHolds((await merge(changed)).stderr, message);
  assert.equal(project.has('r.tap'), false);
});

test('a capture is not repeated in later lines, and a large result is cut', async () => {
  const files = { 'list.json': JSON.stringify(Array.from({ length: 50_000 }, (_, id) => ({ id }))) };
  const steps = `
    - {script: echo rare-$((6 * 7)), vars: {kept: {from: result.systemout}}}
    - {type: readfile, path: list.json}
  `;
  const { project } = await stepsPass(steps, files, ['--report=jsonl:r.jsonl']);
  const [, second] = JSON.parse(linesOf(project.read('r.jsonl'))[2]).results;
  assertLacks(JSON.stringify(second), 'rare-42');
  assert.deepEqual(second.produced.result.contentjson[0], { id: 0 });
  assert.match(second.produced.result.contentjson.at(-1), /^… \(\d+ more items\)$/);
});

test('the log is whole after a step has removed its folder', async () => {
  const { project } = await stepsPass('- script: rm -r out\n', {}, ['--report=jsonl:out/r.jsonl']);
  assert.equal((await project.krait(['merge', 'out/r.jsonl'])).status, 0);
});
