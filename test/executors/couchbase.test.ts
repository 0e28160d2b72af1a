import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, stepsFail, stepsPass } from '../support/krait.ts';

const STEP = '- {type: couchbase, assertions: [result.mine ShouldBeTrue]}\n';

test('a couchbase step is refused before any step runs, with a pointer to plugins', async () => {
  const { output, project } = await stepsFail(`- script: touch ran\n${STEP}`);
  assertHolds(output, "Krait does not have Venom's couchbase step", 's.yml:5:12', 'docs/plugins.md');
  assert.ok(!project.has('ran'));
});

test('a user executor or a plugin may take the name', async () => {
  await stepsPass(STEP, { 'lib/couchbase.yml': 'executor: couchbase\nsteps: []\noutput: {mine: true}\n' });
  const plugin = "export default { executors: [{ name: 'couchbase', run: () => ({ mine: true }) }] };";
  await stepsPass(STEP, { 'lib/couchbase.plugin.mjs': plugin });
});
