import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project } from '../support/krait.ts';

const listen = (name: string) => `{type: http, url: "http://127.0.0.1:1", listen: "${name}"}`;
const receive = (name: string) => `{type: receive, from: ${name}}`;

test('check knows which listeners a step can reach', async () => {
  const { status, output } = await new Project({
    '_context.yml': `before: [${listen('of-context')}]\n`,
    'lib/tune-in.yml': `executor: tune-in\nsteps: [${listen('of-executor')}]\n`,
    's.yml': `
      before: [${listen('of-suite')}]
      before_each: [${listen('of-each')}]
      after: [${receive('of-suite')}, ${receive('own')}]
      testcases:
      - {name: a, steps: [${listen('own')}, {type: tune-in}, ${['own', 'of-suite', 'of-each', 'of-context', 'of-executor'].map(receive)}]}
      - {name: b, steps: [{type: tune-in}, ${receive('of-executor')}]}
      - {name: of another case, steps: [${receive('own')}]}
      - {name: too early, steps: [${receive('late')}, ${listen('late')}]}
      - {name: misspelt, steps: [{type: websocket, to: of-siute, close: true}]}
      - {name: not known yet, steps: [{script: a, vars: {n: {from: result.code}}}, ${listen('{{.n}}')}, ${receive('any')}]}
      - {name: no such field, steps: [{type: receive, from: of-suite, match: {jsno: 1}}]}
      - {name: no role, steps: [{type: mqtt, addrs: "127.0.0.1:1"}]}
    `,
  }).krait(['check', 's.yml']);
  assert.equal(status, 2, output);
  const lines = [...output.matchAll(/--> s\.yml:(\d+)/g)].map(([, line]) => Number(line));
  assert.deepEqual(
    lines.toSorted((a, b) => a - b),
    [3, 7, 8, 9, 11, 12],
    output,
  );
  assertHolds(
    output,
    'no listener named "late"',
    'did you mean "of-suite"?',
    'did you mean "json"?',
    '"clientType" or "listen"',
  );
});
