import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, Project, stepsFail } from '../support/krait.ts';
import { serveEcho } from '../support/servers.ts';
import { RELAY } from './support.ts';

const HEAD = `parallel: true
before:
- type: mock
  service: billing
  mocks: [{response: {status: 201, body: {id: 7}}}, {request: {path: /slow}, response: {delay: 80ms}}, {request: {path: /drop}, response: {drop: true}}]
  vars: {billing: {from: result.url}}
- {type: mock, service: audit, mocks: [{response: {}}], vars: {audit: {from: result.url}}}
testcases:
`;
const CHARGE = '{url: "{{.billing}}/charges/c1?page=2", body: {amount: 42, tags: [x, y]}}';
const EVENT = '{url: "{{.audit}}/events", body: {charge: c1, id: 7}}';
const chargeOf = (id: string) => `{url: "{{.billing}}/charges/${id}"}`;
const GROUP = "{service: billing, request: {path: {$regexp: '^/charges/(?<charge>\\w+)$'}}}";
const USE = '{service: audit, request: {body: {charge: {$ref: charge}}}}';

const caseOf = (made: string, keys: string, rest = '') => `- name: c
  steps:
  - {type: http, app: relay.mjs, method: POST, url: /, trace: true, json: [${made}]}
  - {type: calls, ${keys}}
${rest}`;
const projectOf = (cases: string[], files = {}) =>
  new Project({ 'relay.mjs': RELAY, 's.yml': HEAD + cases.join(''), ...files });

test('claims that hold', async () => {
  const cases = [
    caseOf(
      CHARGE,
      'expect: [{service: billing, request: {method: post, query_params: {page: 2}, headers: {Traceparent: {$exists: true}}, body: {amount: 42}}, response: {status: 2xx, body: {id: 7}}, times: 1, max_duration: 1m}]',
    ),
    caseOf(`${CHARGE}, ${EVENT}`, 'expect: [{service: audit}, {service: billing}], exact: true'),
    caseOf(
      `${chargeOf('c0')}, ${CHARGE}, ${EVENT}`,
      `expect: [${GROUP}, ${USE}], ordered: true, assertions: [result.groups.charge ShouldEqual c1, result.calls ShouldHaveLength 3]`,
    ),
    caseOf(
      `${CHARGE}, ${EVENT}`,
      "expect: [{response: {body: {id: {$regexp: '(?<id>.+)'}}}}, {service: audit, request: {body: {id: {$ref: id}}}}]",
    ),
    caseOf(
      CHARGE,
      "expect: [{request: {body: {tags: {$contains: [{$regexp: '(?<tag>.)'}, x]}}}}], assertions: [result.groups.tag ShouldEqual y]",
    ),
    caseOf(`${CHARGE}, ${chargeOf('c2')}`, 'expect: [{service: billing}, {request: {path: /charges/c1}}]'),
    caseOf(`${CHARGE}, ${CHARGE}`, 'expect: [{service: billing, times: 2}, {service: audit, times: 0}]'),
    caseOf('{url: "{{.audit}}/late", later: 400}', 'within: 30s, expect: [{service: audit}]'),
    caseOf(CHARGE, 'file: calls.yml'),
    caseOf(
      CHARGE,
      'expect: [{request: {method: {$not: GET}, query_params: {page: {$every: {$gt: 1, $not: 3}}}, headers: {traceparent: {$length: 55}}, body: {amount: {$is: integer, $lt: 43}, $not: {amount: 1}}}}, {request: {body: {$not: {$regexp: amount}}}, times: 0}]',
    ),
    caseOf(
      `${CHARGE}, {url: "{{.audit}}/find", body: {amount: {$gt: m, $in: [1]}}}`,
      'expect: [{request: {body: {amount: {$gt: m, $in: [1]}}}, times: 1}]',
    ),
    caseOf('', 'expect: [], exact: true'),
  ];
  await projectOf(cases, { 'calls.yml': '- request: {path: "/charges/{{.id}}"}' }).passes([
    's.yml',
    '--jobs=10',
    '--strict',
    '--var=id=c1',
  ]);
});

test('claims that do not hold, each with its reason', async () => {
  const failures = [
    [CHARGE, 'expect: [{service: audit}]', 'audit any request: the service was not called'],
    [CHARGE, 'expect: [{request: {body: {amount: 43}}}]', 'request.body.amount: expected 43, got 42'],
    [CHARGE, 'expect: [{request: {query_params: {page: {$gt: 10}}}}]', 'expected a number > 10, got "2"'],
    [CHARGE, 'expect: [{request: {body: {amount: {$gte: 42}}}, times: 0}]', 'expected 0 calls, got 1'],
    [CHARGE, 'expect: [{request: {body: {$not: {$regexp: token}}}, times: 0}]', 'expected 0 calls, got 1'],
    [CHARGE, 'expect: [{request: {body: {tags: {$evry: x}}}}]', 'did you mean "$every"?'],
    [CHARGE, 'expect: [{response: {status: 4xx}}]', 'response.status: expected 4xx, got 201'],
    ['{url: "{{.billing}}/drop"}', 'expect: [{response: {status: 2xx}}]', 'expected 2xx, got no answer'],
    [`${CHARGE}, ${CHARGE}`, 'expect: [{service: billing, times: 1}]', 'expected 1 call, got 2'],
    [CHARGE, 'expect: [{service: billing}, {service: billing}]', 'already stands for an earlier entry'],
    [
      '{url: "{{.audit}}/late", later: 100}',
      'quiet: 20s, expect: [{service: audit, times: 0}]',
      'expected 0 calls, got 1',
    ],
    [`${CHARGE}, ${EVENT}`, 'ordered: true, expect: [{service: audit}, {service: billing}]', 'it came before a call'],
    [`${CHARGE}, ${EVENT}`, 'exact: true, expect: [{service: billing}]', '✗ audit POST /events → 200'],
    [`${chargeOf('c2')}, ${EVENT}`, `expect: [${GROUP}, ${USE}]`, 'expected "c2" (the group charge), got "c1"'],
    ['{url: "{{.billing}}/slow"}', 'expect: [{max_duration: 20ms}]', 'it may take 20 ms'],
    [
      '{url: "{{.audit}}/lost", untraced: true}',
      'expect: [{service: audit, request: {path: /lost}}]',
      'without trace headers',
    ],
    [CHARGE, 'expect: [{service: biling}]', 'did you mean "billing"?'],
  ];
  const cases = failures.map(([made, keys]) => caseOf(made, `within: 300ms, ${keys}`));
  const { output } = await projectOf(cases).fails(['s.yml', '--jobs=20']);
  assertHolds(output, `${failures.length} failed, 0 passed`, ...failures.map(([, , reason]) => reason));
});

test('a claim that could never be tested is a mistake or draws a warning', async () => {
  const mistakes = {
    'expect: [{servce: a, times: 0}]': 'did you mean "service"?',
    "expect: [{request: {path: {$regexp: '('}}, times: 0}]": 'invalid regular expression',
    'expect: [{request: {path: {$regex: a}}, times: 0}]': 'did you mean "$regexp"?',
    'expect: [{request: {path: "/a?b", times: 0}}]': 'unknown key "times"',
    'expect: [{request: {path: a}, times: 0}]': 'a path starts with /',
    'expect: [{request: {path: {$ref: a}}, times: 0}]': 'no earlier call defines the group "a"',
    'expect: [{request: {path: {$startsWith: /c}}, times: 0}]': 'unknown rule "$startsWith"',
    'expect: [{request: {body: {a: {$above: 1}}}, times: 0}]': 'unknown rule "$above"',
    'expect: [{request: {headers: {a: {matcher: ShouldEqual, value: b}}}, times: 0}]': '"matcher" belongs to mocks',
    'expect: [{request: {query_params: {a: {b: c}}}, times: 0}]': 'unknown rule "b"',
    'expect: [{request: {headers: {$regexp: a}}, times: 0}]': 'a rule goes under a name',
    'expect: [{request: {path: {$contains: [a]}}, times: 0}]': '$contains looks into a list',
    'expect: [{request: {body: {$regexp: a, b: 1}}, times: 0}]': 'nothing can both match $regexp',
    'expect: [{request: {body: {a: {$gt: many}}}, times: 0}]': '$gt takes a number or a time',
    'expect: [{request: {headers: {a: {$not: {$is: number}}}}}]': 'outside a body there is only text',
    'expect: [{request: {path: {$every: a}}}]': '$every looks into a list',
    'expect: [{response: {status: ok}}]': 'status must be a status',
    'expect: [], within: soon': 'within must be',
    'exact: true': 'needs "expect" or "file"',
    'file: calls.yml': 'calls.yml:2:10',
    'expect: [{service: biling, times: 0}]': 'no service named "biling" is known',
  };
  const cases = Object.keys(mistakes).map((keys) => caseOf(CHARGE, keys));
  const { output } = await projectOf(cases, { 'calls.yml': '- service: a\n  times: -1' }).fails(['s.yml', '--strict']);
  assertHolds(output, `${cases.length} failed, 0 passed`, ...Object.values(mistakes));
});

test('calls cannot pass without a traced request and something that records', async (t) => {
  const { url } = await serveEcho(t);
  const check = '- {type: calls, expect: [], exact: true}\n';
  const { output } = await stepsFail(`${check}- {type: http, url: "${url}", trace: true}\n${check}`);
  assertHolds(output, 'no request of this case was traced', 'nothing records calls here');
});

test('trace sends the id of the case, and an instance for each run of it', async (t) => {
  const { url, received } = await serveEcho(t);
  await new Project({
    'lib/ping.yml': `executor: ping\nsteps: [{type: http, url: "${url}", trace: true}]`,
    's.yml': `testcases:\n- {name: a case, range: 2, steps: [{type: ping}, {type: ping}]}\n- {name: b, id: T-1, steps: [{type: ping}, {type: http, url: "${url}"}]}`,
  }).passes(['s.yml']);
  const all = (name: string) => received.map(({ headers }) => headers[name]);
  assert.deepEqual(all('x-test-case-id'), ['a-case', 'a-case', 'a-case', 'a-case', 'T-1', undefined]);
  const instances = all('x-test-instance');
  assert.deepEqual(
    instances.map((instance) => instances.indexOf(instance)),
    [0, 0, 2, 2, 4, 5],
  );
  assert.match(all('traceparent')[0], new RegExp(`^00-${instances[0]}-[\\da-f]{16}-01$`));
});

test("50 parallel cases never see each other's calls", async () => {
  const cases = Array.from({ length: 50 }, (_, index) =>
    caseOf(
      `{url: "{{.billing}}/slow"}, ${chargeOf(`c${index}`)}, {url: "{{.audit}}/${index}", later: 20}`,
      `within: 30s, exact: true, expect: [{request: {path: /slow}, times: 1}, {request: {path: /charges/c${index}}}, {request: {path: /${index}}}]`,
    ),
  );
  assertHolds((await projectOf(cases).passes(['s.yml', '--jobs=50'])).output, '50 passed');
});

test('the report gets what a sequence diagram needs', async () => {
  const cases = [caseOf(CHARGE, 'within: 0s, exact: true, expect: [{service: audit, request: {path: /events}}]')];
  const { project } = await projectOf(cases).fails(['s.yml', '--report=json:r.json']);
  const found = [];
  JSON.parse(project.read('r.json'), (_, value) => (value?.missing && found.push(value)) || value);
  const { calls, missing } = found.at(-1);
  const { start, durationMs, ...arrow } = calls[0];
  assert.deepEqual(arrow, { service: 'billing', method: 'POST', path: '/charges/c1', status: 201, isUnexpected: true });
  assert.deepEqual([typeof start, typeof durationMs], ['number', 'number']);
  assert.deepEqual(missing, [{ service: 'audit', description: '/events', reason: 'the service was not called' }]);
});

test('a pattern matches what was sent, however that is spelt', async () => {
  const form = '{url: "{{.billing}}/a", form: "amount=42&capture=true"}';
  const pairs = [
    [form, 'body: {amount: 42, capture: true, other: {$exists: false}}'],
    [form, 'body: "amount=42&capture=true"'],
    [form, 'body: {$regexp: amount=42}'],
    ['{url: "{{.billing}}/a?id=1&id=2&tag=3"}', 'query_params: {id: {$contains: [1]}, tag: {$contains: [3]}}'],
    [chargeOf('José'), 'path: /charges/José'],
    [chargeOf('José'), 'path: /charges/Jos%c3%a9'],
    [chargeOf('José'), 'path: {$regexp: é$}'],
    [CHARGE, `body: '{"amount": 42, "tags": ["x", "y"]}'`],
    [CHARGE, `body: {$regexp: '"amount":42'}`],
    ['{url: "{{.billing}}/a", body: 42}', 'body: 42'],
  ];
  const cases = pairs.map(([made, part]) => caseOf(made, `expect: [{request: {${part}}}]`));
  cases.push(caseOf(form, 'expect: [{request: {body: {amount: 43}}, times: 0}]'));
  await projectOf(cases).passes(['s.yml', '--jobs=20']);
});

test('a ban holds for every value that a group took in the counted calls', async () => {
  const counted = GROUP.replace(/}$/, ', times: 2}');
  const keys = `within: 0s, expect: [${counted}, ${USE.replace(/}$/, ', times: 0}')}]`;
  const charging = (...ids: string[]) => caseOf(`${ids.map(chargeOf).join()}, ${EVENT}`, keys);
  const cases = [charging('c1', 'c2'), charging('c2', 'c1'), charging('c2', 'c3')];
  const { output } = await projectOf(cases).fails(['s.yml', '--jobs=3']);
  assertHolds(output, '2 failed, 1 passed', 'expected 0 calls, got 1');
});

test('a traced step gets a diagram without a calls step, if there are calls', async () => {
  const traced = (made: string) =>
    `- {name: c, steps: [{type: http, app: relay.mjs, method: POST, url: /, trace: true, json: [${made}]}]}\n`;
  const { project } = await projectOf([traced(`${CHARGE}, ${EVENT}`), traced('')]).passes([
    's.yml',
    '--report=json:r.json',
  ]);
  const found = [];
  JSON.parse(project.read('r.json'), (_, value) => (value?.missing && found.push(value)) || value);
  assert.deepEqual(
    found.map(({ calls }) => calls.map(({ service }) => service)),
    [['billing', 'audit']],
  );
});
