import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks } from '../support/krait.ts';
import { closedPort, listen } from '../support/servers.ts';
import { blocksOf, fileNameOf, runLines } from './pages.ts';
import { createRecipeService, LOGINS, SERVER_SCRIPT } from './recipe-service.ts';
import { installed } from './support.ts';

const FILES = blocksOf('recipes').filter(fileNameOf);
const COMMANDS = blocksOf('recipes').filter((block) => !fileNameOf(block));
const [PROFILES, SHARD, MERGE] = COMMANDS;
const CASES = FILES.join('').match(/^ {2}- name: /gm).length;
const LOGO = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x00, 0xff]);

/** A project with every recipe, and a service each for local and staging. */
async function setUp(t, isBroken = false) {
  const [local, staging] = [createRecipeService(isBroken), createRecipeService(isBroken)];
  const addresses = {
    'http://localhost:3000': (await listen(t, local.server)).url,
    'https://staging.example.com': (await listen(t, staging.server)).url,
    'port: 4000': `port: ${await closedPort()}`,
    'port: 4001': `port: ${await closedPort()}`,
  };
  const files = { 'server.js': SERVER_SCRIPT, 'suites/logo.png': LOGO };
  for (const block of FILES) {
    files[fileNameOf(block)] = Object.entries(addresses).reduce((text, [from, to]) => text.replace(from, to), block);
  }
  return { project: installed(files), local: local.requests, staging: staging.requests };
}

function runStrictly(project, lines: string): Promise<string> {
  const exports = Object.entries({ ...LOGINS, VENOM_STRICT: true }).map(([name, value]) => `export ${name}=${value}\n`);
  return runLines(project, exports.join('') + lines);
}

test('every recipe passes, on local and on staging', async (t) => {
  const { project, local, staging } = await setUp(t);
  const output = await runStrictly(project, PROFILES);
  assertHolds(output, `0 failed, ${CASES} passed`, `0 failed, ${CASES - 1} passed`);
  const count = (request: string) => local.filter((sent) => sent === request).length;
  assert.deepEqual(['POST /login', 'POST /token', 'GET /exports/1', 'GET /books?page=3'].map(count), [1, 2, 2, 2]);
  assertHolds(staging.join('\n'), 'POST /soap');
  assertLacks(staging.join('\n'), '/users');
  assert.equal(project.read('results/logo.png'), project.read('suites/logo.png'));
});

test('every recipe fails on a broken service, and the user is still removed', async (t) => {
  const { project, local } = await setUp(t, true);
  const { stdout } = await project.fails(['suites'], { ...LOGINS, BROKEN: 'true' });
  assertHolds(stdout, `${CASES} failed, 0 passed`, 'was never used');
  assertHolds(local.join('\n'), 'DELETE /users/7');
});

test('the shards of the recipes add up to the whole run', async (t) => {
  assert.equal(COMMANDS.length, 3, 'a command of the page is left untried');
  const { project } = await setUp(t);
  await runStrictly(project, `for JOB_COMPLETION_INDEX in 0 1; do\n${SHARD}done\n${MERGE}`);
  assertHolds(project.read('all.xml'), `<testsuites tests="${CASES}" failures="0"`);
});
