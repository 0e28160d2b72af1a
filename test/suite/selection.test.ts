import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, dedent, Project, stepsFail, stepsPass } from '../support/krait.ts';

const FILES = {
  'a.yml': `
    name: Shop
    tags: [shop]
    testcases:
    - name: sign in
      tags: [fast]
      steps:
      - {script: echo t, vars: {token: {from: result.systemout}}}

    - name: pays
      tags: [fast, flaky]
      steps:
      - script: echo {{.sign-in.token}}
  `,
  'b.yml': 'testcases: [{name: other, steps: [{script: "true"}]}]\n',
};

async function namesRun(args: string[], files = FILES, env = {}): Promise<string> {
  const { stdout } = await new Project(files).passes(args, env);
  return [...stdout.matchAll(/\t• (.+) PASS/g)].map(([, name]) => name.replaceAll(' ', '-')).join(' ');
}

test('tags, names and lines choose cases', async () => {
  assert.equal(await namesRun(['--tag=shop']), 'sign-in pays');
  assert.equal(await namesRun(['--tag=fast,nosuch', '--skip-tag=flaky']), 'sign-in');
  assert.equal(await namesRun([], FILES, { VENOM_SKIP_TAG: 'fast' }), 'other');
  assert.equal(await namesRun([], { ...FILES, '.venomrc': 'skip_tag: [flaky]\n' }), 'sign-in other');
  assert.equal(await namesRun(['--grep=(?i)^shop sign|^oth']), 'sign-in other');
  assert.equal(await namesRun(['a.yml:7', 'b.yml']), 'sign-in other');
  assert.equal(await namesRun(['a.yml:4', './a.yml']), 'sign-in pays');
  assert.equal(await namesRun(['a.yml:4', 'a.yml:12:5']), 'sign-in pays');
});

test('a selection that is empty or malformed is an error', async () => {
  const causes = {
    '--tag=fsat': 'did you mean "fast"?',
    '--grep=(': 'invalid regular',
    'a.yml:2': 'no case at line 2',
    '--grep=x': 'no case is selected',
  };
  for (const [arg, cause] of Object.entries(causes)) assertHolds((await new Project(FILES).fails([arg])).stderr, cause);
});

test('a case that needs a capture from one left out is told so', async () => {
  const { stdout } = await new Project(FILES).fails(['--tag=flaky']);
  assertHolds(stdout, 'it comes from the case "sign in" (a.yml:4), which was not selected', '2 not selected');
});

test('a condition on such a capture fails its case, and does not skip it', async () => {
  const guarded = '- {name: guarded, tags: late, when: [sign-in.token ShouldEqual t], steps: [{info: a}]}\n';
  const project = new Project({ 'a.yml': dedent(FILES['a.yml']) + guarded });
  assertHolds((await project.passes()).stdout, 'guarded PASS');
  assertHolds((await project.fails(['--tag=late'])).stdout, 'guarded FAIL', 'which was not selected');
});

test('--list shows what would run, and runs nothing', async () => {
  const { status, stdout } = await new Project(FILES).krait(['run', '--list', '--skip-tag=flaky']);
  assert.equal(stdout, 'a.yml:4  sign in  [shop, fast]\nb.yml:1  other\n');
  assert.equal(status, 0);
});

test('only leaves the other cases of all suites out, and is refused in CI', async () => {
  const files = { ...FILES, 'b.yml': FILES['b.yml'].replace('steps', 'only: true, steps') };
  assert.equal(await namesRun([], files, { CI: 'false' }), 'other');
  assertHolds((await new Project(files).fails([], { CI: 'true' })).stderr, 'refused when CI is set', 'b.yml:1:33');
});

test('when and skip decide for cases and steps', async () => {
  const { stdout } = await new Project({
    's.yml': `
      vars: {region: eu, off: false}
      testcases:
      - {name: a, when: [region ShouldEqual us], steps: [{script: exit 1}]}
      - {name: b, skip: waiting for v2, steps: [{script: exit 1}]}
      - name: c
        skip: "{{.off}}"
        when: region ShouldEqual eu
        steps:
        - {script: exit 1, when: [region ShouldEqual eu, off ShouldBeTrue]}
        - {script: exit 1, skip: true}
        - {script: "true", skip: no}
    `,
  }).passes(['--strict']);
  assertHolds(stdout, 'a SKIP', 'region ShouldEqual us does not hold', 'b SKIP', 'waiting for v2', 'c PASS');
});

test('a condition or a leftover template is not taken for a reason to skip', async () => {
  assertHolds((await stepsFail('- {script: "true", skip: a ShouldEqual 1}\n')).stderr, 'write when: [a ShouldEqual 1]');
  assertHolds(
    (await stepsFail('- {script: "true", skip: "{{.nosuch}}"}\n')).stdout,
    'skip must be true, false, a reason',
  );
});

test("a user's own input or assertion beats an addition of its name", () =>
  stepsPass(
    '- {type: remind, when: noon, assertions: [result.at ShouldEqual noon, result.more.absent ShouldExist]}\n',
    {
      'lib/remind.yml': 'executor: remind\ninput: {when: now}\noutput: {at: "{{.input.when}}", more: {}}\n',
      'lib/exist.yml': 'executor: ShouldExist\nsteps: [{script: "true"}]\n',
    },
  ));
