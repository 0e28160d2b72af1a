import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { builtinExecutors } from '../../executors/index.ts';
import { ROOT } from '../support/krait.ts';

test("each step type's page names every field that its result declares", async () => {
  const missing = [];
  for (const [type, load] of builtinExecutors) {
    const page = readFileSync(join(ROOT, `docs/executors/${type}.md`), 'utf8');
    const code = page.match(/`[^`\n]+`/g).join(' ');
    const names = (await load()).default.resultFields.flatMap((field) => field.split('.'));
    missing.push(...names.filter((name) => !new RegExp(`\\b${name}\\b`).test(code)).map((name) => `${type}: ${name}`));
  }
  assert.deepEqual(missing, []);
});
