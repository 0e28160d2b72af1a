import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scriptCommand } from '../../../executors/exec/script.ts';
import { assertHolds, Project, stepsFail, stepsPass, stepsWarn, suiteOf } from '../../support/krait.ts';

test('the result has both streams, their JSON and the exit status', () =>
  stepsPass(`
    - script: echo '{"a":1} and more'; printf '[2]\\n\\n' >&2; exit 3
      assertions:
      - result.code ShouldEqual 3
      - result.systemout ShouldEqual {"a":1} and more
      - result.systemoutjson.a ShouldEqual 1
      - result.systemerr ShouldEqual [2]
      - result.systemerrjson.systemerrjson0 ShouldEqual 2
      - result.err ShouldBeEmpty
      - result.timeseconds ShouldBeGreaterThan 0
    - script: printf 'a\\001b\\tc'
      assertions: ["result.systemout ShouldEqual 'a b\\tc'"]
    - script: kill -9 $$
      assertions: [result.code ShouldEqual -1]`));

test('output that is no JSON gives empty text, as in Venom', () =>
  stepsWarn('- {script: echo a, assertions: [result.systemoutjson ShouldEqual ""]}\n', 'is not valid JSON'));

test('the default assertion wants status 0, and own assertions replace it', async () => {
  await stepsFail('- script: exit 1\n');
  await stepsFail('- {script: exit 1, assertions: []}\n');
  await stepsPass('- {script: exit 1, assertions: [result.systemout ShouldBeEmpty]}\n');
});

test('a script runs under its #! line, in the folder of the suite', async () => {
  const { project } = await new Project({
    'dir/s.yml': suiteOf(`
      - script: |
          #!/usr/bin/env node
          require('node:fs').writeFileSync('out', process.cwd())`),
  }).passes(['dir']);
  assert.equal(project.read('dir/out'), project.path('dir'));
});

test('a command goes through no shell, and its arguments stay as written', () =>
  stepsPass(`
    - command: [printf, "%s|", "$HOME; a b", 010, 1.50, true]
      assertions: [result.systemout ShouldEqual $HOME; a b|010|1.50|true|]`));

test('env adds to the environment', () =>
  stepsPass('- {script: echo $A $B, env: {A: 1}, assertions: [result.systemout ShouldEqual 1 outer]}\n', {}, [], {
    B: 'outer',
  }));

test('the standard streams can be opened by name, and input is empty unless given', () =>
  stepsPass(`
    - script: cat /dev/stdin > /dev/stdout; echo a > /dev/stderr; echo b > /dev/stderr
      stdin: in
      assertions: [result.code ShouldEqual 0, result.systemout ShouldEqual in, result.systemerr ShouldMatchRegex ^a\\nb$]
    - {script: cat, assertions: [result.systemout ShouldBeEmpty]}`));

test('large input and output do not block, and no character is split', () =>
  stepsPass(`
    - script: cat
      stdin: '{{repeat 300000 "é€"}}'
      assertions: [result.systemout ShouldHaveLength 1500000]
    - {script: "true", stdin: '{{repeat 300000 "x"}}'}`));

test('output is read until all who hold it are done, and a detached service lives on', () =>
  stepsPass(`
    - script: (sleep 0.2; echo late) &
      assertions: [result.systemout ShouldEqual late]
    - script: sleep 30 > /dev/null 2>&1 & echo $! > pid
    - script: kill $(cat pid)`));

test('a program that cannot start gives 127 and says why', async () => {
  const { stdout } = await stepsFail('- command: [no-such-program]\n');
  assertHolds(stdout, 'actual    127', 'cannot start no-such-program: no such file', 's.yml:4:');
  await new Project({
    's.yml': suiteOf(
      '- {command: [no-such-program], expect_error: true, assertions: [result.err ShouldContainSubstring cannot start]}\n',
    ),
  }).passes();
});

test('a step needs exactly one of script and command', async () => {
  assertHolds((await stepsFail('- {script: a, command: [b]}\n')).stdout, 'not both');
  assertHolds((await stepsFail('- type: exec\n')).stdout, 'needs "script" or "command"');
  assertHolds(
    (await stepsFail('- script: "{{.x}}"\n', {}, ['--var=x=', '--strict'])).stdout,
    '"script" is empty, so this step runs nothing',
  );
});

test('no temporary file outlives the run, and a step may clean them away', async () => {
  const project = new Project({
    's.yml': suiteOf('- script: rm -r tmp/krait-*\n- {script: cat > /dev/stderr, stdin: a}\n'),
    'tmp/.keep': '',
  });
  await project.passes([], { TMPDIR: project.path('tmp') });
  assert.deepEqual(project.list('tmp'), ['.keep']);
});

test('on Windows a script goes to PowerShell, with its path quoted', () => {
  const command = scriptCommand('#!/bin/sh', "C:\\O'Hara\\1.ps1", 'win32');
  assert.equal(command[0], 'powershell.exe');
  assertHolds(command.at(-1), "& 'C:\\O''Hara\\1.ps1'; exit $LASTEXITCODE");
});

test('a large binary output fits a small heap, and a long text keeps every character', () =>
  stepsPass(
    `
    - script: head -c 12000000 /dev/zero
      assertions: [result.systemout ShouldHaveLength 12000000]
    - script: cat
      stdin: 'a{{repeat 40000 "🐍"}}'
      assertions: [result.systemout ShouldMatchRegex ^a🐍+$]
    `,
    {},
    [],
    { NODE_OPTIONS: '--max-old-space-size=80' },
  ));

test('an environment that is too large to pass says what to do', async () => {
  const { stdout } = await stepsFail(`- {script: "true", env: {A: '{{repeat 3000000 "x"}}'}}\n`);
  assertHolds(stdout, 'too large; pass large data through "stdin"');
});

test('errexit stops a shell script at its first failing command, and leaves other programs alone', () =>
  stepsPass(`
    - {script: "false; echo on", assertions: [result.code ShouldEqual 0]}
    - {script: "(exit 3); echo on", errexit: true, assertions: [result.code ShouldEqual 3, result.systemout ShouldBeEmpty]}
    - {script: "#!/usr/bin/env bash\\nx=$(false; echo on)", errexit: true, assertions: [result.code ShouldEqual 1]}
    - {script: "false || echo on", errexit: true}
    - script: "#!/usr/bin/env bash\\necho $LINENO\\nfalse | cat\\necho on"
      errexit: true
      assertions: [result.code ShouldEqual 1, result.systemout ShouldEqual 2]
    - {script: "#!/usr/bin/env node\\nconsole.log(1)", errexit: true}`));
