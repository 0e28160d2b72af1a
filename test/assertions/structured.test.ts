import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, dedent, Project, suiteOf } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

const USER = `{"id": 9007199254740993, "name": "Ada ", "born": "1815-12-10", "zip": "01000", "nick": null,
  "address": {"city": "London"}, "roles": [{"name": "admin", "level": 1}, {"name": "guest", "level": 1}]}`;

/** A project whose one step reads the user, as `$`. */
function checking(assertions: string, files = {}) {
  const step = `- type: readfile\n  path: user.json\n  assertions:\n${dedent(assertions).replace(/^(?=.)/gm, '  ')}`;
  return new Project({ 'user.json': USER, 's.yml': `vars: {level: 1, name: "Ada "}\n${suiteOf(step)}`, ...files });
}
const holds = (assertions: string, files?) => checking(assertions, files).passes(['s.yml', '--strict']);
const outputOf = async (assertions: string, files?) => (await checking(assertions, files).fails(['s.yml'])).output;

test('the structured form passes a value whole', async () => {
  await holds(`
    - $.name ShouldEqual: "{{.name}}"
    - $.address ShouldEqual: {city: London}
    - $.address MustNotEqual: {city: Paris}
    - $.roles[*].level ShouldJSONEqual: ["{{.level}}", 1.0]
    - $.zip ShouldBeIn: [01000, a b]
    - $.roles ShouldJSONContain: {level: 1, name: guest}
    - $.nick ShouldExist
    - $.roles[0].level ShouldEqual: "1"
  `);
  const failing = [
    '$.name ShouldEqual: Ada',
    '$.address ShouldNotEqual: {city: London}',
    '$.roles[0].level ShouldJSONEqual: "1"',
    '$.absent ShouldExist',
    '$.name ShouldNotContainSubstring: {a: 1}',
  ];
  const output = await outputOf(failing.map((line) => `- ${line}\n`).join(''));
  assert.equal(output.match(/-->/g).length, failing.length, output);
  assertHolds(output, 'the value is a number, and the argument text');
});

test('a value that is indented too little is a mistake, not null', async () => {
  assertHolds(await outputOf('- $ ShouldMatchJSON:\n  name: Ada\n'), 'indent the value further');
});

test('ShouldMatchJSON takes a subset, from the suite or from a file', () =>
  holds(
    `
    - $ ShouldMatchJSON:
        id: 9007199254740993
        born: 1815-12-10
        zip: {$regexp: "^0\\\\d+$"}
        nick: null
        password: {$exists: false}
        roles: {$contains: [{level: 1}, {name: admin}]}
    - result.content ShouldMatchJSON expected.json
    - $.address ShouldMatchJSON {"city":"London"}
  `,
    { 'expected.json': '{"roles": [{"level": "{{.level}}"}, {}]}' },
  ));

test('ShouldMatchJSON lists every path that differs', async () => {
  const output = await outputOf(`
    - $ ShouldMatchJSON:
        id: 9007199254740992
        address: {city: Paris, street: null}
        nick: {$exists: false}
        zip: {$regexp: ^1}
        name: {first: Ada}
        roles: [{name: guest}]
    - $.roles ShouldMatchJSON: {$contains: [{name: admin}, {name: admin}]}
    - not: [$ ShouldMatchJSON missing.json]
  `);
  assertHolds(
    output,
    'id: expected 9007199254740992, got 9007199254740993',
    'address.city: expected "Paris", got "London"',
    'address.street: expected null, but it is absent',
    'nick: expected nothing, got null',
    'zip: expected text that matches ^1',
    'name: expected a mapping',
    'roles: expected 1 item, got 2',
    'roles[0].name: expected "guest"',
    'no further item matches {"name":"admin"}',
    'cannot read missing.json',
  );
});

const SCHEMAS = {
  'four.json': '{"$schema": "http://json-schema.org/draft-04/schema#", "minimum": 1, "exclusiveMinimum": true}',
  'seven.yml':
    '$schema: http://json-schema.org/draft-07/schema#\nitems: [{required: [name]}]\nadditionalItems: false\n',
  'in/user.json': `{"$schema": "https://json-schema.org/draft/2020-12/schema", "$id": "https://example.com/s/user.json",
    "$defs": {"User": {"properties": {"address": {"$ref": "address.yml"}, "roles": {"prefixItems": [{"required": ["name"]}]}}}}}`,
  'in/address.yml': 'required: [city]\n',
};

test('ShouldMatchSchema knows three drafts, formats and references across files', async () => {
  await holds(
    `
    - $ ShouldMatchSchema in/user.json#/$defs/User
    - $.id ShouldMatchSchema four.json
    - $.roles[:1] ShouldMatchSchema seven.yml
    - $ ShouldMatchSchema: {required: [id], properties: {born: {format: date}, address: {$ref: in/address.yml}}}
  `,
    SCHEMAS,
  );
  const output = await outputOf(
    `
    - $ ShouldMatchSchema in/user.json#/$defs/User
    - $.roles[0].level ShouldMatchSchema four.json
    - $.roles ShouldMatchSchema seven.yml
    - $ ShouldMatchSchema: {properties: {name: {format: email}, roles: {items: {properties: {level: {type: string}}}}}}
    - $.absent ShouldMatchSchema: {}
  `,
    { ...SCHEMAS, 'in/address.yml': 'required: [street]\n' },
  );
  assertHolds(
    output,
    "address: must have required property 'street'",
    'must be > 1',
    'more than 1 items',
    'name: must match format "email"',
    'roles[0].level: must be string',
    'roles[1].level',
    '(absent: $ has no key "absent")',
  );
});

test('a schema that cannot check says so', async () => {
  const output = await outputOf(`
    - $ ShouldMatchSchema: {requird: [nope], properties: {name: {format: emial}}}
    - $ ShouldMatchSchema: {type: strng}
    - $ ShouldMatchSchema: {$ref: "http://localhost:1/user.json"}
    - $ ShouldMatchSchema none.json
  `);
  assertHolds(
    output,
    'did you mean "required"?',
    'unknown format "emial"',
    'schema is invalid',
    'only files are read',
    'cannot read none.json',
  );
});

test('snapshots of text, JSON and bytes are written only on request', async (t) => {
  let version = 1;
  const { url } = await serve(t, ({ url }, response) => {
    response.setHeader('Content-Type', url === '/logo' ? 'image/png' : 'application/json');
    response.end(url === '/logo' ? Buffer.from([0xff, 0, version]) : `{"price":${version}.50}`);
  });
  const project = new Project({
    's.yml': suiteOf(`
      - {type: http, url: "${url}/logo", assertions: [result.bodybytes ShouldMatchSnapshot gold/logo.png, result.bodybytes ShouldHaveLength 3]}
      - type: http
        url: ${url}
        assertions: [result.bodyjson ShouldMatchSnapshot gold/a.json, result.body ShouldMatchSnapshot gold/a.txt]
    `),
  });
  assertHolds((await project.fails()).stdout, 'it does not exist; --update-snapshots writes it');
  assert.ok(!project.has('gold'));
  await project.passes(['--update-snapshots', '-vv']);
  assert.deepEqual(
    [project.read('gold/a.json'), project.read('gold/a.txt')],
    ['{\n  "price": 1.50\n}\n', '{"price":1.50}'],
  );
  assertLacks(Object.keys(JSON.parse(project.read('s.c.testcase.1.step.1.0.dump.json')).result).join(), 'bodybytes');
  await project.passes(['--strict']);

  version = 2;
  assertHolds(
    (await project.fails()).stdout,
    'the first difference is at offset 2',
    '+   "price": 2.50',
    'actual    {"price":2.50}',
  );
});

test('a snapshot survives an editor, and there is none of an absent value', async () => {
  await holds('- $.address ShouldMatchSnapshot a.json\n- $.zip ShouldMatchSnapshot a.txt\n', {
    'a.json': '\uFEFF{ "city":\r\n"London" }',
    'a.txt': '01000\r\n',
  });
  const { project, stdout } = await checking('- $.absent ShouldMatchSnapshot a.json\n').fails([
    's.yml',
    '--update-snapshots',
  ]);
  assertHolds(stdout, 'there is no value');
  assert.ok(!project.has('a.json'));
});

test('ShouldMatchStatus takes codes and classes', async (t) => {
  const { url } = await serve(t, (_, response) => response.writeHead(304).end());
  const withStatus = (statuses: string) =>
    new Project({
      's.yml': suiteOf(
        `- {type: http, url: "${url}", assertions: [result.statuscode ShouldMatchStatus ${statuses}]}\n`,
      ),
    });
  await withStatus('2xx 304').passes();
  await withStatus('3XX').passes();
  assertHolds((await withStatus('2xx 303').fails()).stdout, 'the status 2xx or 303');
  assertHolds((await withStatus('304 ...').fails()).stdout, 'is not a status');
});
