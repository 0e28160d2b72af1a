import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT, suiteOf } from '../support/krait.ts';
import { flagsInHelp, keysInSchema } from './names.ts';
import { missingFrom, readJson, SURFACE } from './support.ts';

const readSchema = (name: string) => readJson(join(ROOT, `schema/${name}.json`));
const { definitions } = readSchema('suite');

/** The names that `krait check` calls unknown in these steps. */
async function unknownNames(steps: object[]): Promise<string[]> {
  const { output } = await new Project({ 's.yml': JSON.stringify({ testcases: [{ steps }] }) }).krait(['check']);
  return [...output.matchAll(/unknown [\w ]+ "(\w+)"/g)].map(([, name]) => name);
}

test('both entry points export what they did', async () => {
  for (const [entry, { values }] of Object.entries(SURFACE.exports)) {
    assert.deepEqual(missingFrom(Object.keys(await import(entry)), values), [], entry);
  }
});

test('every command has the flags that it had', async () => {
  for (const [command, flags] of Object.entries(SURFACE.commands)) {
    const { stdout } = await new Project().krait([...command.split(' ').slice(1), '--help']);
    assert.ok(stdout.startsWith(`Usage: ${command} `), `${command} is gone`);
    assert.deepEqual(missingFrom(flagsInHelp(stdout), flags), [], command);
  }
});

test('run takes the flags that its help leaves out', async () => {
  await new Project({ 's.yml': suiteOf('- script: "true"\n') }).passes(SURFACE.unlistedRunFlags);
});

test('files, cases and steps have the keys that they had', () => {
  for (const [name, keys] of Object.entries(SURFACE.fileKeys)) {
    assert.deepEqual(missingFrom(keysInSchema(readSchema(name), definitions), keys), [], name);
  }
  assert.deepEqual(missingFrom(keysInSchema(definitions.case, definitions), SURFACE.caseKeys), []);
  assert.deepEqual(missingFrom(keysInSchema(definitions['step-keys'], definitions), SURFACE.stepKeys), []);
});

test('every step type has the keys that it had', () => {
  for (const [type, keys] of Object.entries(SURFACE.stepTypes)) {
    assert.deepEqual(missingFrom(keysInSchema(definitions[`${type}-keys`], definitions), keys), [], type);
  }
});

// A made-up name comes last in each of these. That it is found shows that the others were looked at.

test('every operator is known, and its Must twin', async () => {
  const twins = SURFACE.operators.map((name) => name.replace('Should', 'Must'));
  const assertions = [...SURFACE.operators, ...twins, 'ShouldBeMadeUp'].map((name) => `result.code ${name} 1`);
  assert.deepEqual(await unknownNames([{ script: 'true', assertions }]), ['ShouldBeMadeUp']);
});

test('every helper is known', async () => {
  const steps = [...SURFACE.helpers, 'madeUp'].map((name) => ({ script: `echo {{${name} .venom.testcase}}` }));
  assert.deepEqual(await unknownNames(steps), ['madeUp']);
});

test('every route of the admin API is served', async (t) => {
  const { child, ended } = new Project().start(['mock', '--port=0', '--admin-port=0']);
  t.after(() => child.kill() && ended);
  const [output] = await Promise.race([once(child.stdout, 'data'), ended.then((ending) => [ending.output])]);
  const adminUrl = /^admin +(\S+)/m.exec(output)?.[1] ?? assert.fail(output);

  const unserved = [];
  for (const route of [...SURFACE.mockRoutes, 'GET /made-up']) {
    const [method, path] = route.split(' ');
    const response = await fetch(adminUrl + path, { method });
    if ((await response.text()).includes(`there is no ${route}`)) unserved.push(route);
  }
  assert.deepEqual(unserved, ['GET /made-up']);
});
