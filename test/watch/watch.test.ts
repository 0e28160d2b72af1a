import assert from 'node:assert/strict';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { matchesWatchPath } from '../../src/watch/watch-paths.ts';
import { assertHolds, Project, suiteOf, waitUntil } from '../support/krait.ts';

const FILES = {
  'app/app.mjs': "import { answer } from './answer.mjs';\nexport default (_, response) => response.end(answer);\n",
  'app/answer.mjs': "export const answer = 'one';\n",
  'tests/app.yml': suiteOf('- {type: http, app: ../app/app.mjs, assertions: [result.body ShouldEqual one]}\n'),
  'tests/data.yml': `vars: {set: small}\n${suiteOf('- {range_file: "rows/{{.set}}.csv", script: "echo a >> out.txt"}\n')}`,
  'tests/rows/small.csv': 'a\n1\n',
  'tests/in/user.yml': suiteOf('- type: outer\n'),
  'tests/lib/outer.yml': 'executor: outer\nsteps: [{type: inner}]\n',
  'tests/lib/inner.yml': 'executor: inner\nsteps: [{script: "true"}]\n',
};

test('--watch reruns what a change affects, and survives a broken file', async (t) => {
  const project = new Project(FILES);
  const { child, ended } = project.start(['run', '--watch', '.', 'in', '-vv', '--output-dir=out'], {}, 'tests');
  t.after(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const round = async (name?: string, content?: string) => {
    if (name) {
      // As many editors save.
      writeFileSync(project.path(`${name}.tmp`), content);
      renameSync(project.path(`${name}.tmp`), project.path(name));
    }
    await waitUntil(() => output.includes('Waiting for changes'));
    const text = output;
    output = '';
    return { text, suites: [...text.matchAll(/^ • .*\((.*)\)$/gm)].map(([, path]) => path).join(' ') };
  };

  assert.equal((await round()).suites, 'app.yml data.yml in/user.yml');
  assert.equal((await round('tests/rows/small.csv', 'a\n2\n')).suites, 'data.yml');
  assert.equal(
    (await round('tests/lib/inner.yml', 'executor: inner\nsteps: [{script: echo}]\n')).suites,
    'in/user.yml',
  );
  assert.equal((await round('tests/in/_context.yml', 'tags: [a]\n')).suites, 'in/user.yml');
  const changedApp = await round('app/answer.mjs', "export const answer = 'two';\n");
  assertHolds(changedApp.text, 'actual    two');
  assert.equal(changedApp.suites, 'app.yml');

  assertHolds((await round('tests/new.yml', 'testcases: [')).text, 'invalid YAML');
  assertHolds((await round('tests/rows/small.csv', 'a\n3\n')).text, 'invalid YAML');
  assert.equal((await round('tests/new.yml', suiteOf('- script: echo\n'))).suites, 'data.yml new.yml');

  child.kill('SIGINT');
  assert.equal((await ended).status, 130);
  assert.equal(project.read('tests/out.txt'), 'a\na\na\n');
});

test('--watch-path starts a round for files that no suite names, also outside the folder', async (t) => {
  const project = new Project({ 'api/in/main.go': '', 'tests/s.yml': suiteOf('- script: echo a >> ../rounds\n') });
  assertHolds((await project.krait(['run', '--watch-path=x'], {}, 'tests')).output, 'needs --watch');
  const args = ['run', '--watch', '--watch-path', '../api/**/*.{go,sql}', '--watch-path', 'absent'];
  const { child, ended } = project.start(args, {}, 'tests');
  t.after(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const roundsEnded = (count: number) => waitUntil(() => output.split('Waiting for changes').length > count);

  await roundsEnded(1);
  assertHolds(output, '--watch-path absent matches no file yet');
  writeFileSync(project.path('api/in/new.sql'), '');
  await roundsEnded(2);
  rmSync(project.path('api/in/main.go'));
  await roundsEnded(3);
  child.kill('SIGINT');
  await ended;
  assert.equal(project.read('rounds'), 'a\na\na\n');
});

test('a watch path is a glob, a file or a folder', () => {
  const matches = (file: string, pattern: string) => matchesWatchPath(file, pattern, '/p (1)/tests');
  assert.ok(matches('/p (1)/api/a/b.go', '../api/**/*.go') && matches('/p (1)/api/a/b.md', '../api/'));
  assert.ok(!matches('/p (1)/api/a/b.md', '../api/**/*.go') && !matches('/p (1)/api2/b.go', '../api'));
  assert.ok(!matches('/p (1)/tests/b.go', '../api/**/*.go'));
});
