import assert from 'node:assert/strict';
import { test } from 'node:test';
import { answering, type Expectations, expectCases } from './support.ts';

const COMPONENTS = `
components:
  schemas:
    User: {properties: {password: {writeOnly: true}, login: {properties: {pin: {writeOnly: true}}}}}
    Org: {properties: {id: {type: integer}}}
    Vault: {properties: {password: {type: string}}}
    V1: {required: [v, a], properties: {v: {type: integer}}}
    V2: {required: [v], properties: {v: {enum: [2]}}}
    Node: {nullable: true, required: [up, left, right], properties: {up: &node {$ref: "#/components/schemas/Node"}, left: *node, right: *node}}
    Tree: {required: [left, right], properties: {left: &branch {anyOf: [{$ref: "#/components/schemas/Tree"}, {type: "null"}]}, right: *branch}}
    Knot: {type: object, required: [a, b, c], properties: {a: &knot {$ref: "#/components/schemas/Knot"}, b: *knot, c: *knot}}
`;
const ref = (name: string) => `{$ref: "#/components/schemas/${name}"}`;
const content = (schema: string) => `{content: {application/json: {schema: ${schema}}}}`;
const documentOf = (paths: string[]) => ({ 'api.yml': `openapi: 3.1.0\npaths:\n${paths.join('\n')}${COMPONENTS}` });
const VERSIONED = `{oneOf: [${ref('V1')}, ${ref('V2')}], discriminator: {propertyName: v, mapping: {"1": V1}}}`;

/** Each case is a schema, the body of a response, and what the errors must hold. */
function responses(table: Record<string, [string, string, ...string[]]>): [Record<string, string>, Expectations] {
  const rows = Object.entries(table);
  const paths = rows.map(([name, [schema]]) => `  /${name}: {get: {responses: {"200": ${content(schema)}}}}`);
  const cases = rows.map(([name, [, body, ...errors]]) => [
    name,
    [{ url: `/${name}`, ...answering({ body }) }, ...errors],
  ]);
  return [documentOf(paths), Object.fromEntries(cases)];
}

/** Each case is the schema of a request that Krait makes up, and what the errors must hold. */
function requests(table: Record<string, [string, ...string[]]>): [Record<string, string>, Expectations] {
  const rows = Object.entries(table);
  const paths = rows.map(
    ([name, [schema]]) => `  /${name}: {post: {requestBody: ${content(schema)}, responses: {"200": {}}}}`,
  );
  const cases = rows.map(([name, [, ...errors]]) => [name, [{ operation: `POST /${name}` }, ...errors]]);
  return [documentOf(paths), Object.fromEntries(cases)];
}

test('no choice lets a writeOnly field through', async (t) => {
  const union = `{oneOf: [${ref('User')}, ${ref('Org')}]}`;
  const optional = '{properties: {password: {anyOf: [{type: string, writeOnly: true}, {type: "null"}]}}}';
  await expectCases(
    t,
    ...responses({
      optional: [optional, '{"password": "x"}', '$.password is writeOnly'],
      union: [union, '{"password": "x"}', '$.password is writeOnly', 'api.yml:'],
      nested: [`{items: ${union}}`, '[{"login": {"pin": 1}}]', '$[0].login.pin is writeOnly'],
      described: [`{oneOf: [${ref('User')}, ${ref('Vault')}]}`, '{"password": "x"}'],
      clean: [`{anyOf: [${ref('User')}, ${ref('Org')}]}`, '{"id": 1, "login": {}}'],
    }),
  );
});

test('numbers are judged to the last digit', async (t) => {
  await expectCases(
    t,
    ...responses({
      distinct: ['{uniqueItems: true}', '[1234567890123456789, 1234567890123456790]'],
      equal: ['{uniqueItems: true}', '[{"a": 10, "b": 1}, 2, {"b": 1, "a": 1.0e1}]', 'items 0 and 2 are equal'],
      listed: ['{enum: [1234567890123456789]}', '1234567890123456788', 'must be one of [1234567890123456789]'],
      constant: ['{properties: {a: {const: 9007199254740993}}}', '{"a": 9007199254740992}', 'must be 9007199254740993'],
      above: ['{maximum: 9007199254740992}', '9007199254740993', 'must be <= 9007199254740992'],
      within: ['{exclusiveMinimum: 9007199254740992}', '9007199254740993'],
      fraction: ['{type: integer}', '1234567890123456789.5', 'must be of type integer'],
      price: ['{multipleOf: 0.01}', '312345678.09'],
      odd: ['{multipleOf: 1048576}', '1048577', 'must be multiple of 1048576'],
    }),
  );
});

test('a key named like a method is data, and a tag may be a number', async (t) => {
  await expectCases(
    t,
    ...responses({
      unique: ['{uniqueItems: true}', '[{"valueOf": 1}, {"valueOf": 2}]'],
      listed: ['{enum: [{toString: 1}]}', '{"toString": 1}'],
      names: ['{propertyNames: {enum: [a]}}', '{"a": 1}'],
      tagged: [VERSIONED, '{"v": 2}'],
      lacking: [VERSIONED, '{"v": 1}', '$.a is required'],
      unknown: [VERSIONED, '{"v": 3}', '$.v must be one of [1,2]'],
    }),
  );
});

test('made-up numbers and tags fit their schemas', async (t) => {
  const only = (schema: string) => `{required: [n], properties: {n: ${schema}}}`;
  const { received } = await expectCases(
    t,
    ...requests({
      long: [only('{type: integer, exclusiveMinimum: 9007199254740992, maximum: 9007199254740993}')],
      sixteen: [only('{type: integer, minimum: 1000000000000001, maximum: 1000000000000004}')],
      whole: [only('{type: integer, multipleOf: 2.5, minimum: 1, maximum: 9}')],
      narrow: [only('{type: number, exclusiveMinimum: -0.002, exclusiveMaximum: -0.001}')],
      tagged: [VERSIONED],
    }),
  );
  assert.equal(received[0].body, '{"n":9007199254740993}');
  assert.equal(JSON.parse(received[4].body).v, 1);
});

test('what is made up stays small', async (t) => {
  const many = (items: string) => `{type: array, minItems: 1000, items: ${items}}`;
  const { received } = await expectCases(
    t,
    ...requests({
      node: [ref('Node')],
      tree: [ref('Tree')],
      knot: [ref('Knot'), 'must be of type object'],
      huge: [many(many(many('{type: string, minLength: 5000}'))), 'must be of type'],
    }),
  );
  const [node, tree, knot, huge] = received.map(({ body }) => body);
  assert.equal(node, '{"up":null,"left":null,"right":null}');
  assert.equal(tree, '{"left":null,"right":null}');
  assert.ok(knot.length < 5000 && huge.length < 1_100_000);
});
