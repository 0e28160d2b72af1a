import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const PLUGINS = {
  'lib/maths.plugin.ts': `
    import assert from 'node:assert';
    import { twice } from './twice.ts';
    export default {
      executors: [
        {
          name: 'double',
          input: { type: 'object', required: ['n'], properties: { n: { type: 'number', minimum: 0 } } },
          defaultAssertions: ['result.twice ShouldBeEven'],
          run: ({ n }: { n: number }) => ({ twice: twice(n), at: new Date(0), big: 2n ** 64n }),
        },
        { name: 'fails', run() { throw new Error('out of tea'); } },
      ],
      assertions: {
        ShouldBeEven: (n: number) => n % 2 === 0 || 'an even number',
        ShouldDeepEqual: async (actual: unknown, wanted: unknown) => assert.deepStrictEqual(actual, wanted),
        ShouldCrash: (n: any) => n.a.b,
      },
      helpers: { sum: (...terms: number[]) => terms.reduce((a, b) => a + b), crash() { throw new Error('no'); } },
    };
  `,
  'lib/twice.ts': 'export const twice = (n: number): number => n * 2;\n',
  'lib/never.js': 'process.exit(9);\n',
  'lib/in/more.plugin.cjs': `
    module.exports = {
      executors: [{ name: 'echo', run: (input, { variable }) => ({ ...input, suite: variable('venom.testcase') }) }],
      reporters: [
        { name: 'count', extension: 'md', report: ({ test_suites }) => test_suites[0].testcases.length + ' cases' },
        { name: 'broken', report() { throw new Error('no ink'); } },
      ],
    };
  `,
};

test('plugins add executors, operators, helpers and reporters', async () => {
  const steps = `
    - type: double
      n: {{sum 22 -1}}
      assertions: [result.twice MustEqual 42, result.at ShouldStartWith 1970, result.big ShouldEqual 18446744073709551616]
    - type: echo
      list: [1, a]
      assertions:
      - result ShouldDeepEqual: {list: [1, a], suite: c}
  `;
  const { project } = await stepsPass(steps, PLUGINS, ['--report=count']);
  assert.equal(project.read('test_results.md'), '1 cases');
});

test('their checks can fail, and their inputs are validated', async () => {
  const steps = '- {type: double, n: 0.5}\n- {type: echo, a: 1, assertions: [result.a ShouldDeepEqual: 2]}\n';
  assertHolds((await stepsFail(steps, PLUGINS)).stdout, 'expected  an even number', '1 !== 2');
  assertHolds(
    (await stepsFail('- {type: double, n: -1}\n- type: double\n', PLUGINS)).stderr,
    'n must be >= 0',
    'needs "n"',
  );
});

test('what a plugin throws is put down to it', async () => {
  const steps = '- type: fails\n- assertions: [not: [a ShouldCrash]]\n- info: "{{crash}}"\n';
  const { stdout, stderr, project } = await stepsFail(steps, PLUGINS, ['--report=broken,junit']);
  assertHolds(
    stdout,
    'the plugin lib/maths.plugin.ts threw: out of tea',
    'ShouldCrash: the plugin lib/maths',
    'crash: the plugin lib/maths',
  );
  assertHolds(stderr, 'the plugin lib/in/more.plugin.cjs threw: no ink');
  assert.ok(project.has('test_results.xml'));
});

test('a plugin that cannot be loaded stops the run, by name', async () => {
  const { stderr } = await new Project({
    'in/s.yml': suiteOf('- script: "true"\n'),
    'in/lib/a.plugin.mjs': 'export default {',
    'in/lib/b.plugin.mjs': 'export const executors = [];',
    'in/lib/c.plugin.mjs':
      'export default { executor: [], helpers: { upper() {} }, assertions: { isOdd() {} }, reporters: [{}] };',
    'in/lib/d.plugin.mjs': 'export default { helpers: { same() {} } };',
    'in/lib/e.plugin.mjs': 'export default { helpers: { same() {} } };',
  }).fails(['in']);
  assertHolds(
    stderr,
    'cannot load the plugin in/lib/a.plugin.mjs',
    'b.plugin.mjs must export',
    'did you mean "executors"?',
    'cannot replace the built-in upper',
    '"isOdd"',
    'reporters[0]',
    'both define the helper "same"',
  );
});

test("check holds a step to a plugin's whole schema, and a closed mapping in it refuses other keys", async () => {
  const input = {
    type: 'object',
    properties: {
      id: { type: 'string' },
      page: { type: 'object', properties: { size: {} }, additionalProperties: false },
    },
    oneOf: [{ required: ['id'] }, { required: ['page'] }],
  };
  const project = new Project({
    'lib/pick.plugin.mjs': `export default { executors: [{ name: 'pick', input: ${JSON.stringify(input)}, run() {} }] };`,
    'neither.yml': suiteOf('- type: pick\n'),
    'nested.yml': suiteOf('- {type: pick, page: {limit: 1}}\n'),
  });
  assertHolds((await project.krait(['check', 'neither.yml'])).stdout, 'does not fit its schema', '1 error');
  assertHolds((await project.fails(['nested.yml'])).stderr, 'error: unknown key "limit" in page');
});
