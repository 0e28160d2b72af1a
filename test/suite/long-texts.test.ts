import { test } from 'node:test';
import { assertHolds, Project } from '../support/krait.ts';

// At this length, a pattern that starts again at each character does not come to an end.
const long = (text: string) => text.repeat(1_000_000);

test('long runs of one character in names, tags and texts are read', async () => {
  const project = new Project({
    's.yml': [
      `tags: "a${long(' ')}b"`,
      `vars: {word: "${long('a')} .result", comments: "${long('{{/*')}"}`,
      `testcases: [{name: "a${long('_')}b!", steps: [{script: exit 0}]}]`,
    ].join('\n'),
  });
  assertHolds((await project.passes()).stdout, '1 passed');
});
