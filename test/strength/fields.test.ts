import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { getting, measure, projectOf } from './support.ts';

const inBody = (...paths: string[]) => paths.map((path) => `result.bodyjson.${path}`);
const OK = 'result.statuscode ShouldEqual 200';
const CONTRACT = { openapi: 'api.yml', validate: 'response' };
const UTF_16 = '; charset=utf-16le';
const many = (count: number) => ({ items: Array.from({ length: count }, (_, n) => ({ n, tag: `t${n}` })) });

const FILES = {
  'lib/ShouldBeSeen.yml': 'executor: ShouldBeSeen\nsteps:\n- script: echo once >> user.log\n',
  'lib/count.plugin.mjs': `import { appendFileSync } from 'node:fs';
    export default {
      assertions: { ShouldBeCounted: () => appendFileSync('plugin.log', 'once\\n') },
      helpers: { one: (name) => appendFileSync('helper.log', name + ' ') ?? 1 },
    };`,
  'pattern.yml': 'a: {{one "file"}}\n',
  'api.yml': `openapi: 3.0.3
info: {title: Any, version: "1"}
paths: {/: {get: {responses: {"200": {description: Any, content: {
  application/json: {schema: {properties: {a: {type: integer}}}},
  text/plain: {schema: {type: string, pattern: "^[a-z]*$"}}}}}}}}\n`,
  'lib/user.yml': `executor: user\ninput: {strength_ignore: ""}\nsteps:\n- script: "true"\noutput: {name: Ada, age: "36", raw: '{"a": 1, "b": 2}'}\n`,
  'hours.yml': 'opens:   9 # early\ncloses: 17\n',
  'pretty.json': '{\n  "a": 1,\n  "b": 2\n}\n',
};

const STEPS = {
  states: getting(
    { a: 1, b: 2, id: 3, d: 4, items: [{ price: 1 }, { price: 2 }] },
    [OK, '$.a ShouldEqual 1', { '$.b ShouldMatchJSON': { $is: 'number' } }],
    { vars: { id: { from: 'result.bodyjson.id' } } },
  ),
  idle: getting({ a: 1 }, [
    'result.bodyjson ShouldNotBeNil',
    'result.statuscode ShouldNotEqual 404',
    'result.bodyjson.password ShouldNotExist',
    'result.bodyjson ShouldNotContainKey password',
    'result.headers.Content-Type ShouldNotBeEmpty',
    '$.a ShouldEqual 1',
    '$.a ShouldBeLessThan 2',
  ]),
  own: getting({ a: 1, b: 1, c: 1 }, ['result.bodyjson.a ShouldEqual {{.this.bodyjson.b}}']),
  itself: getting({ a: 1 }, ['result.bodyjson.a ShouldEqual {{.this.bodyjson.a}}']),
  random: getting({ a: 'x' }, ['result.bodyjson.a ShouldNotEqual {{randAlpha 8}}']),
  spaces: getting('{ "a" : 1, "9": [1, 2], "b": 1.50 }', [`result.body ShouldContainSubstring '"a" : 1'`]),
  foreign: getting({ a: 1, b: 2, c: 3 }, ['result.bodyjson.a ShouldBeSeen', 'result.bodyjson.b ShouldBeCounted']),
  helper: getting({ a: 1, b: 1 }, ['$.a ShouldEqual {{one "text"}}'], {
    vars: { b: { from: '$.b', default: '{{one "default"}}' } },
  }),
  'helper and this': getting({ a: '11', b: 1 }, ['$.a ShouldEqual {{one "this"}}{{.this.bodyjson.b}}']),
  'helper in a file': getting({ a: 1 }, ['result.bodyjson ShouldMatchJSON pattern.yml']),
  'wide JSON': getting({ a: 1, b: 2 }, [OK], CONTRACT, `application/json${UTF_16}`),
  'wide text': getting('hello', [OK], CONTRACT, `text/plain${UTF_16}`),
  'wide bytes': getting({ a: 1 }, ['result.bodybytes ShouldHaveLength 14'], {}, `application/json${UTF_16}`),
  scalar: getting('true', [{ 'result.bodyjson ShouldMatchJSON': { $is: 'boolean' } }]),
  forms: getting(
    { ipv4: '192.168.1.9', time: '23:59:00Z', duration: 'P1D' },
    ['ipv4', 'time', 'duration'].map((format) => ({ [`$.${format} ShouldMatchSchema`]: { type: 'string', format } })),
  ),
  empty: getting([], [OK]),
  snapshot: getting({ a: 1 }, ['result.bodyjson ShouldMatchSnapshot a.json']),
  xml: getting('<a><b>x</b></a>', ['/a/b ShouldEqual x'], {}, 'application/xml'),
  mislabelled: getting({ a: 1 }, ['result.bodyjson.a ShouldEqual 1'], {}, 'text/plain'),
  binary: getting('PNG', [OK], {}, 'image/png'),
  'one item': getting(
    many(150),
    [110, 120, 130].map((n) => `result.bodyjson.items[${n}].n ShouldEqual ${n}`),
  ),
  'one among': getting(many(20), ['$.items[*].tag ShouldContain t4']),
  ignored: getting({ at: 1, items: [{ n: 1 }], by: { x: { n: 1, m: 1 } } }, [OK], {
    strength_ignore: ['result.bodyjson.at', 'items', 'by.*.n'],
  }),
  prepares: { script: 'echo a' },
  exec: { script: `echo '{"a": 1, "b": 2}'; echo once >> exec.log`, assertions: ['$.a ShouldEqual 1'] },
  number: { script: 'echo 5', assertions: ['result.code ShouldEqual 0', 'result.systemoutjson ShouldEqual 5'] },
  yaml: { type: 'readfile', path: 'hours.yml', assertions: ['result.contentjson.opens ShouldEqual 9'] },
  layout: { type: 'readfile', path: 'hours.yml', assertions: ['result.content ShouldContainSubstring early'] },
  pretty: { type: 'readfile', path: 'pretty.json', assertions: [`result.content ShouldContainSubstring '"b": 2'`] },
  sql: {
    ...{ type: 'sql', driver: 'sqlite', dsn: ':memory:' },
    commands: [`SELECT '{"x":1}' AS doc, 2 AS n`, 'SELECT 3 AS n'],
    assertions: ['result.queries[0].rows[0].doc.x ShouldEqual 1', 'result.queries[1].rows[0].n ShouldEqual 3'],
  },
  output: {
    type: 'user',
    strength_ignore: 'age',
    assertions: ['result.name ShouldEqual Ada', 'result.rawjson.a ShouldEqual 1'],
  },
};

describe('what strength says of a step', () => {
  const project = projectOf(
    STEPS,
    { before: [getting({ a: 1 }, [OK])], before_each: [getting({ a: 1 }, [OK])] },
    FILES,
  );
  let of: Record<string, Record<string, unknown>>;
  let report: { strength: { changes: number } };
  before(async () => {
    ({ of, report } = await measure(project, '--update-snapshots'));
  });

  test('a field is checked, held to its type, used or unchecked', () => {
    const { checked, typeOnly, used, unchecked, changes, noticed } = of.states;
    assert.deepEqual(checked, ['result.statuscode', ...inBody('a')]);
    assert.deepEqual([typeOnly, used], [inBody('b'), inBody('id')]);
    assert.deepEqual(unchecked, inBody('d', 'items', 'items[*].price'));
    assert.deepEqual([changes, noticed], [21, 7]);
  });

  test('an assertion is idle only if all that it reads was changed', () => {
    assert.deepEqual(of.idle.idle, ['result.bodyjson ShouldNotBeNil', 'result.statuscode ShouldNotEqual 404']);
  });

  test('{{.this}} follows the change, and other templates keep their values', () => {
    assert.deepEqual(of.own.checked, inBody('a', 'b'));
    assert.deepEqual(of.itself.checked, []);
    assert.deepEqual(of.random.unchecked, ['result.statuscode', ...inBody('a')]);
  });

  test('the text changes with the data, and keeps its layout', () => {
    assert.deepEqual(of.spaces.checked, inBody('a'));
    assert.deepEqual(of.pretty.checked, ['result.contentjson.b']);
    assert.deepEqual(of.layout.notJudged, ['result.contentjson.opens', 'result.contentjson.closes']);
  });

  test('nothing runs twice, and what users and plugins look at counts neither way', () => {
    for (const log of ['user.log', 'plugin.log', 'exec.log']) assert.equal(project.read(log), 'once\n');
    assert.deepEqual([of.foreign.notJudged, of.foreign.changes, of.foreign.idle], [inBody('a', 'b'), 4, []]);
    assert.deepEqual(JSON.parse(project.read('a.json')), { a: 1 });
    assert.deepEqual(of.snapshot.checked, inBody('a'));
  });

  test("a plugin's helper is called as often as without the flag", () => {
    assert.equal(project.read('helper.log'), 'text this file ');
    assert.deepEqual([of.helper.checked, of.helper.used], [inBody('a'), inBody('b')]);
    assert.deepEqual(of['helper and this'].notJudged, ['result.statuscode', ...inBody('a', 'b')]);
    assert.deepEqual(of['helper in a file'].checked, []);
  });

  test('a check of the form alone holds only the type', () => {
    assert.deepEqual(of.forms.typeOnly, inBody('ipv4', 'time', 'duration'));
  });

  test('another encoding does not pass for a change', () => {
    assert.deepEqual([of['wide JSON'].typeOnly, of['wide JSON'].unchecked], [inBody('a'), inBody('b')]);
    assert.deepEqual([of['wide text'].notJudged, of['wide bytes'].notJudged], [['result.body'], inBody('a')]);
  });

  test('a JSON body that is one value stays JSON, and an empty one is a field', () => {
    assert.deepEqual([of.scalar.typeOnly, of.empty.unchecked], [['result.body'], ['result.bodyjson']]);
  });

  test('a payload that is not JSON is one field', () => {
    assert.deepEqual([of.xml.checked, of.mislabelled.checked], [['result.body'], ['result.body']]);
    assert.deepEqual(of.binary.unchecked, ['result.bodybytes']);
    assert.deepEqual(of.number.checked, ['result.code', 'result.systemout']);
  });

  test('in a long list, the item that is held is among those that are changed', () => {
    assert.deepEqual(of['one item'].checked, inBody('items', 'items[*].n'));
    assert.deepEqual([of['one item'].noticed, of['one item'].changes, of['one item'].idle], [4, 12, []]);
    assert.ok(of['one item'].missed.some(({ path }) => path === 'result.bodyjson.items[149].n'));
    assert.deepEqual(of['one among'].checked, inBody('items', 'items[*].tag'));
  });

  test('strength_ignore leaves fields out, unless a user executor has such an input', () => {
    assert.deepEqual(of.ignored.ignored, inBody('at', 'items', 'items[*].n', 'by.x.n'));
    assert.deepEqual([of.ignored.unchecked, of.ignored.changes], [inBody('by.x.m'), 4]);
    assert.deepEqual(of.output.unchecked, ['result.age', 'result.rawjson.b']);
  });

  test('each step type has its own payload', () => {
    assert.deepEqual(of.exec.unchecked, ['result.code', 'result.systemoutjson.b']);
    assert.deepEqual(of.yaml.unchecked, ['result.contentjson.closes']);
    assert.deepEqual(of.sql.unchecked, ['result.queries[0].rows[*].n']);
  });

  test('hooks and steps that only prepare are not judged', () => {
    assert.equal(of.prepares, undefined);
    const ofLastSteps = Object.values(of).reduce((sum, one) => sum + (one?.changes ?? 0), 0);
    assert.equal(report.strength.changes, ofLastSteps);
  });
});
