import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertHolds, isRunning, Project, suiteOf, waitUntil } from '../../support/krait.ts';

/** Notes the id of the shell that waits for the next script. Krait starts it while this one runs. */
const FIND_WAITING = `until grep -qs krait_path /proc/$id/cmdline </dev/null; do
  id=$(tr ' ' '\\n' </proc/$PPID/task/$PPID/children | grep -vx $1 | tail -n 1); id=\${id:-0}
done
echo $id >"$WAITING"`;

/** After these, a shell is waiting. */
const LEAD = '- script: "true"\n- script: set -- $$; id=0; . "$FIND"\n';

function projectWith(steps: string, files = {}) {
  const project = new Project({ 'suite/s.yml': suiteOf(LEAD + steps), 'find.sh': FIND_WAITING, ...files });
  const env = { FIND: project.path('find.sh'), WAITING: project.path('waiting') };
  return { project, env, waitingId: () => Number(project.read('waiting')) };
}

async function passes(steps: string, files = {}) {
  const { project, env, waitingId } = projectWith(steps, files);
  await project.passes(['suite/s.yml'], env);
  return { project, waitingId };
}

const inWaitingShell = (script: string, more = '') =>
  `- {script: ${JSON.stringify(`[ $$ = $(cat "$WAITING") ] || exit 99; ${script}`)}, ${more}}\n`;

describe('a script in a shell that was started ahead', { skip: process.platform !== 'linux' }, () => {
  test('sees what one that is started directly does', async () => {
    const facts = `set -- $(cat /proc/$$/stat); echo "$PPID $(($5 == $$)) $(($6 == $$)) $- $PWD"
      env | sort; grep ^Sig[BIC] /proc/self/status; ls /proc/self/fd; readlink /proc/self/fd/0; cat "$0" | wc -l; nope`;
    const steps = `- script: set -- $$; id=0; . "$FIND"\n${inWaitingShell('. ./facts.sh >ahead 2>&1; true')}`;
    const direct = '- {script: ". ./facts.sh >direct 2>&1; true", env: {HOME: "{{.env.HOME}}"}, stdin: ""}\n';
    const { project } = await passes(steps + direct, { 'suite/facts.sh': facts });
    const read = (name: string) => project.read(`suite/${name}`).replace(/^\S*krait-exec-\S*/gm, 'FILE');
    assertHolds(read('ahead'), ' 1 1 ', '/dev/null', 'nope: not found');
    assert.equal(read('ahead').replace('/dev/null', 'FILE'), read('direct').replace(' (deleted)', ''));
  });

  test('has its own exit status, and a signal is told from one', async () => {
    await passes(inWaitingShell('exit 143', 'assertions: [result.code ShouldEqual 143]'));
    await passes(inWaitingShell('kill $$', 'assertions: [result.code ShouldEqual -1]'));
    const { project, env } = projectWith(inWaitingShell('echo no >/dev/stderr; exit 3'));
    assertHolds((await project.fails(['suite/s.yml'], env)).stdout, 'exit status 3', 'stderr: no');
  });

  test('gives all of its output, however soon or late that comes', async () => {
    const quick = Array.from({ length: 40 }, (_, index) => {
      const script = `echo a${index}; echo b >&2; { ${index % 4 === 0 ? 'sleep 0.01; ' : ''}echo c; } &`;
      const output = `{result.systemout ShouldEqual: "a${index}\\nc"}`;
      return `- {script: "${script}", assertions: [${output}, result.systemerr ShouldEqual b]}\n`;
    });
    const large = '- {script: printf %0300000d 0, assertions: [result.systemout ShouldHaveLength 300000]}\n';
    await passes(quick.join('') + large);
    const { project, env } = projectWith('- {script: printf %0200d 0, max_mib: 0.0001}\n');
    assertHolds((await project.fails(['suite/s.yml'], env)).stdout, 'wrote more than');
  });

  test('is ended with its children by a timeout', async () => {
    const { project, env } = projectWith(inWaitingShell('sleep 30 & echo $! >child; wait', 'timeout: 1'));
    assertHolds((await project.fails(['suite/s.yml'], env)).stdout, 'timed out');
    await waitUntil(() => !isRunning(Number(project.read('suite/child'))));
  });

  test('is not run there if it needs another folder, environment, input or program', async () => {
    const replaced = '- command: [sh, -c, cd .. && mv suite old && mkdir suite]\n- script: touch made\n';
    assert.ok((await passes(replaced)).project.has('suite/made'));
    const withVariable = '- {script: test "$A" = 1, env: {A: 1}}\n'.repeat(3);
    await passes(`${withVariable}- script: test -z "$A"\n`);
    await passes('- {script: cat, stdin: a, assertions: [result.systemout ShouldEqual a]}\n');
    await passes('- {script: "#!/bin/bash\\nprintenv A-B", env: {A-B: 1}}\n'.repeat(3));
  });

  test('still runs if that shell was killed, or the temporary folder cleaned', async () => {
    const kill = '- command: [sh, -c, id=$(cat "$WAITING"); kill $id; while test -d /proc/$id; do sleep 0.01; done]\n';
    const echo = '- {script: echo ran, assertions: [result.systemout ShouldEqual ran]}\n';
    await passes(`${kill}- command: [echo, between]\n${echo.repeat(3)}`);
    await passes(`- script: rm -r "$(dirname "$0")"\n${echo}`.repeat(20));
  });

  test('leaves no shell behind, even if Krait is killed', async () => {
    assert.ok(!isRunning((await passes('')).waitingId()));
    const { project, env, waitingId } = projectWith('- command: [sh, -c, kill -9 $PPID]\n');
    await project.start(['run', 'suite/s.yml'], { ...env, TMPDIR: project.path('suite') }).ended;
    await waitUntil(() => !isRunning(waitingId()));
  });
});
