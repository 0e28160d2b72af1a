import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/krait.ts';
import { LANGUAGE } from './language.ts';
import { PROGRAMS } from './programs.ts';
import { NEEDS, SERVERS } from './servers.ts';
import { STEPS } from './steps.ts';
import { EXAMPLES } from './support.ts';

const RUNS = { ...LANGUAGE, ...STEPS, ...PROGRAMS, ...SERVERS };

const RUN_WITH_ANOTHER = ['executors/dbfixtures#Fixtures', 'migrations#Statements and transactions'];

/** These have test files of their own, which go through every block. */
const RUN_AS_A_PAGE = /^(?:guide#|recipes#|README#Quick start)/;

const NOT_RUN = [
  // They need other people's systems, and the page says so.
  'large-runs#GitHub Actions',
  'large-runs#GitLab CI',
  'large-runs#Kubernetes Indexed Job',
  // Settings of another program.
  'mocks#OpenTelemetry',
  // For contributors: a sketch, and commands that take minutes.
  'architecture#Adding a step type',
  'performance#Performance',
  'venom#How the two are compared',
];

for (const [key, run] of Object.entries(RUNS)) {
  test(`the example of ${key} works`, NEEDS[key] ?? {}, async (t) => void (await run(EXAMPLES.get(key), t)));
}

/** The tests of its step type run it, through `passesExample`. */
function isServiceExample(key: string): boolean {
  const path = join(ROOT, `examples/services/${key.split('#')[1]}.yml`);
  return existsSync(path) && EXAMPLES.get(key).join('') === readFileSync(path, 'utf8');
}

test('no example in the docs is left untried', () => {
  const others = [...EXAMPLES.keys()].filter((key) => !RUNS[key] && !RUN_AS_A_PAGE.test(key) && !isServiceExample(key));
  assert.deepEqual(others.sort(), [...RUN_WITH_ANOTHER, ...NOT_RUN].sort());
});
