import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const pluginWith = (members: string) => ({
  'lib/p.plugin.mjs': `export default { executors: [{ name: 'p', run: (input) => input, ${members} }] };`,
});

test('an error that comes after the last step is in the verdict and in the reports', async () => {
  const late = ["Promise.reject(new Error('too late'))", "setTimeout(() => { throw new Error('too late'); }, 200)"];
  for (const code of late) {
    const args = ['--report=junit:all.xml,json:all.json,html,tap:all.tap', '--output-dir=out'];
    const { stdout, project } = await stepsFail('- type: p\n', pluginWith(`run() { ${code}; }`), args);
    assertHolds(stdout, 'too late', 'final status: FAIL');
    for (const file of ['all.xml', 'all.json', 'all.tap', 'out/test_results__uncaught_errors.xml']) {
      assertHolds(project.read(file), 'left an error uncaught: too late');
    }
    assert.equal((await project.krait(['merge', 'all.json'])).status, 2);
  }
});

test("an app's error after the last step fails the run, and an interval does not hold it up", async () => {
  const app = (code: string) => ({ 'app.mjs': `export default () => { ${code}; return new Response(''); };` });
  const step = '- {type: http, app: app.mjs}\n';
  const { stdout } = await stepsFail(step, app("setTimeout(() => { throw new Error('too late'); }, 200)"));
  assertHolds(stdout, 'left an error uncaught: too late');
  await stepsPass(step, app('setInterval(() => {}, 50)'));
});

test('a step must fit the whole schema, also under expect_error', async () => {
  const schemas: [schema: string, good: string, bad: string, message: string][] = [
    ["properties: {}, oneOf: [{required: ['a']}, {required: ['b']}]", 'a: 1', 'a: 1, b: 2', 'exactly one'],
    ["properties: {a: {}}, dependencies: {a: ['b']}", 'a: 1, b: 2', 'a: 1', 'must have property b'],
    ['properties: {size: {}}, additionalProperties: false', 'size: 1', 'sise: 1', 'did you mean "size"?'],
    ["additionalProperties: {type: 'integer'}", 'a: 1', 'a: x', 'a must be integer'],
    ["properties: {a: {$ref: '#/$defs/n'}}, $defs: {n: {minimum: 1}}", 'a: 1', 'a: 0', 'a must be >= 1'],
    ["required: ['a']", 'a: 1', 'b: 1', 'needs "a"'],
  ];
  for (const [schema, good, bad, message] of schemas) {
    const plugin = pluginWith(`input: {type: 'object', ${schema}}`);
    await stepsPass(`- {type: p, ${good}}\n`, plugin);
    assertHolds((await stepsFail(`- {type: p, expect_error: true, ${bad}}\n`, plugin)).output, message);
  }
});

test('check holds the known keys to the schema, and trusts a capture', async () => {
  const plugin = pluginWith("input: {properties: {a: {}}, additionalProperties: false, anyOf: [{required: ['a']}]}");
  const steps = '- {script: echo 1, vars: {n: {from: result.systemout}}}\n- {type: p, a: "{{.n}}", z: 1}\n';
  const { stdout } = await new Project({ 's.yml': suiteOf(steps), ...plugin }).krait(['check']);
  assertHolds(stdout, 'unknown key "z"', '1 error');
  assertLacks(stdout, 'required');
});

test('an error, a promise or a misspelt key does not lose a check in silence', async () => {
  const result = "{ error: new Error('no stock'), stock: { left: Promise.resolve(0) }, page: new Response() }";
  const plugin = pluginWith(`run: () => (${result}), defaultAssertion: []`);
  const { output } = await stepsFail('- {type: p, assertions: [result.error ShouldBeEmpty]}\n', plugin);
  assertHolds(output, 'no stock', 'result.stock.left is a Promise', 'result.page is a Response');
  assertHolds(output, 'unknown key "defaultAssertion"');
});
