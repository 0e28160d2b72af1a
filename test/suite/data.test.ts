import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, stepsWarn, suiteOf } from '../support/krait.ts';

const infoIn = (stdout: string) => [...stdout.matchAll(/\[info\] (.*)/g)].map(([, text]) => text);

async function rowsOf(name: string, content: string | Buffer) {
  const suite = suiteOf(`- {range_file: ${name}, info: "{{.value}}"}\n`);
  const { stdout } = await new Project({ 's.yml': suite, [name]: content }).passes(['s.yml', '-v']);
  return infoIn(stdout).map((text) => JSON.parse(text));
}

const ROWS = [
  { name: 'Zoé, "Z"', zip: '01000' },
  { name: '{{.x}}', zip: '1,5' },
];
const SEMICOLONS = 'name;zip\r\n"Zoé, ""Z""";01000\r\n{{.x}};1,5\r\n';
const TABLES: Record<string, string | Buffer> = {
  'commas.csv': 'name,zip\n"Zoé, ""Z""",01000\n{{.x}},"1,5"',
  'typed.csv': 'name, zip\n"Zoé, ""Z""", 01000\n{{.x}}, "1,5"',
  'marked.csv': `\uFEFF${SEMICOLONS}\r\n;\r\n`,
  'declared.csv': `sep=;\r\n${SEMICOLONS}`,
  'titled.csv': `Customers, March;\r\n;\r\n${SEMICOLONS}`,
  'padded.csv': SEMICOLONS.replaceAll('\r', ';;\r'),
  'ansi.csv': Buffer.from(SEMICOLONS, 'latin1'),
  'unicode.txt': Buffer.from(`\uFEFF${SEMICOLONS.replaceAll(';', '\t')}`, 'utf16le'),
  'rows.json': JSON.stringify(ROWS),
  'rows.jsonl': `${ROWS.map((row) => JSON.stringify(row)).join('\r\n\r\n')}\n`,
  'rows.yaml': '- {name: \'Zoé, "Z"\', zip: 01000}\n- {name: "{{.x}}", zip: "1,5"}\n',
};

for (const [name, content] of Object.entries(TABLES)) {
  test(`range_file reads ${name}`, async () => assert.deepEqual(await rowsOf(name, content), ROWS));
}

test('one column stays one, even if its cells hold commas', async () => {
  assert.deepEqual(await rowsOf('a.csv', 'name\nAda\n"Lovelace, Ada"\n'), [{ name: 'Ada' }, { name: 'Lovelace, Ada' }]);
  assert.deepEqual(await rowsOf('a.csv', 'name\nAda, I\nBob, II\n'), [{ name: 'Ada, I' }, { name: 'Bob, II' }]);
  assert.deepEqual(await rowsOf('a.csv', 'sql\na\nb; c\nd; e\n'), [{ sql: 'a' }, { sql: 'b; c' }, { sql: 'd; e' }]);
  assert.deepEqual(await rowsOf('a.csv', 'price\n1,5\n2,5\n'), [{ price: '1,5' }, { price: '2,5' }]);
});

test('a broken or empty file of rows fails, with its line', async () => {
  const files = {
    'wide.csv': ['a,b\n1,2\n1,2,3\n', 'this row has 3 cells', 'wide.csv:3:1'],
    'short.csv': ['a,b\n1,2\nTotal\n', 'this row has 1 cell', 'short.csv:3:1'],
    'open.csv': ['a,b\n1,"2\n', 'a quote is not closed', 'open.csv:2:1'],
    'twice.csv': ['a,a\n1,2\n', 'two columns are named "a"'],
    'header.csv': ['a,b\n', 'header.csv has no rows'],
    'bad.jsonl': ['{}\n{\n', 'bad.jsonl:2:1'],
    'a.xlsx': ['', 'must end in .csv'],
  };
  for (const [name, [content, ...parts]] of Object.entries(files)) {
    assertHolds((await stepsFail(`- {range_file: ${name}, script: "true"}\n`, { [name]: content })).stdout, ...parts);
  }
});

test('a case with a range is reported once for each item', async () => {
  const { stdout } = await new Project({
    's.yml': `
      testcases:
      - {name: list, steps: [{script: "echo [1,2]", vars: {ids: {from: result.systemoutjson}}}]}
      - name: each
        range: "{{.list.ids}}"
        vars: {double: "{{mul .value 2}}"}
        steps: [{assertions: [double ShouldEqual 2]}]
      - name: user {{.value}}
        range: {a: Ada}
        steps: [{range: [x], assertions: [value ShouldEqual x]}, {assertions: [key ShouldEqual a]}]
      - {name: none, range: [], steps: [{script: "true"}]}
    `,
  }).fails();
  assertHolds(
    stdout,
    'each (range=0) PASS',
    'each (range=1) FAIL',
    'user Ada PASS',
    'none SKIP',
    'the range has no items',
  );
});

test("a case's variables keep its item while a step has a range of its own", async () => {
  const { stdout } = await new Project({
    's.yml': `
      testcases:
      - range: [ada, bob]
        vars: {user: "{{.value}}"}
        steps: [{range: [x, y], info: "{{.user}}/{{.value}}"}]
    `,
  }).passes(['-v']);
  assert.deepEqual(infoIn(stdout), ['ada/x', 'ada/y', 'bob/x', 'bob/y']);
});

test('env files feed templates, scripts and settings, beneath the real environment', async () => {
  const steps = `
    - script: test "$A $B" = "two real"
    - assertions: [env.A ShouldEqual two, '{{.env.NONE | default "env.B"}} ShouldEqual real', zone ShouldEqual eu]
  `;
  const files = {
    '1.env': 'A=one\nB=file\nVENOM_VAR_zone=eu\n',
    '2.env': '\uFEFF# note\r\nexport A="two"\r\nC="x\r\ny"\r\n',
  };
  const args = ['--env-file=1.env', '--env-file=2.env', '-vv', '--report=json:r.json'];
  const { project } = await stepsPass(steps, files, args, { B: 'real', UNUSED: 'not-for-reports' });
  assertLacks(project.read('r.json'), 'not-for-reports');

  const { stdout } = await stepsFail('- script: "true"\n', { '.env': 'oops-secret\nA=b#c\n' }, [
    '--env-file=.env',
    '--strict',
  ]);
  assertHolds(stdout, '.env:1: this line is not NAME=value', '.env:2: a # starts a comment');
  assertLacks(stdout, 'oops-secret');
});

test("a user's own variable env hides the environment", () =>
  stepsWarn('- assertions: [env.HOME ShouldNotExist, env ShouldEqual prod]\n', 'env is text', {}, ['--var=env=prod']));

test('shellQuote makes any text one word', async () => {
  const text = `it's "$(touch hit)" \\ \n*`;
  const { project } = await stepsPass('- script: printf %s {{.text | shellQuote}} > out\n', {}, [`--var=text=${text}`]);
  assert.equal(project.read('out'), text);
});

const SCHEMAS = {
  'api.yml': `
    components:
      User:
        type: object
        required: [id, mail, home]
        properties: {id: {type: integer, minimum: 5, maximum: 9}, mail: {type: string, format: email}, home: {$ref: place.json}}
      Never: {type: integer, minimum: 2, maximum: 1}
  `,
  'place.json':
    '{"type": "object", "required": ["zip"], "properties": {"zip": {"type": "string", "pattern": "^[0-9]{5}$"}}}',
};
const RANDOM = `
  vars:
    user: {{fakeFromSchema "api.yml#/components/User"}}
    pair: "{{randAlpha 9}} {{randAlpha 9}}"
  testcases:
  - steps:
    - info: ["{{.pair}}", "{{.pair}}", "{{.user}}", '{{fake "person.fullName"}} {{fake "date.past"}}']
      range: 2
    - assertions:
      - user ShouldMatchSchema api.yml#/components/User
      - user.home.zip ShouldHaveLength 5
      - "user.id ShouldBeGreaterThan {{fake \`number.int\` \`{\\"min\\": -3, \\"max\\": 4}\`}}"
      - user ShouldBeNil
`;

test('a failing run prints its seed, and that seed draws the same values', async () => {
  const project = new Project({ ...SCHEMAS, 's.yml': RANDOM });
  const first = (await project.fails(['s.yml'])).stdout;
  const [, seed] = /--seed (\d+)/.exec(first);
  const drawn = infoIn(first);
  assert.equal(first.match(/-->/g).length, 1, first);
  assert.deepEqual(infoIn((await project.fails(['s.yml', `--seed=${seed}`, '-vv'])).stdout), drawn);
  assert.notDeepEqual(infoIn((await project.fails(['s.yml'])).stdout), drawn);

  assert.deepEqual([drawn[1], drawn[4], drawn[6]], [drawn[0], drawn[0], drawn[2]]);
  assert.notEqual(drawn[3], drawn[7]);
  assert.notEqual(...drawn[0].split(' '));
  assertLacks((await stepsFail('- script: exit 1\n')).stdout, 'seed');
});

test('fake data that cannot be made is an error', async () => {
  const causes = {
    'fake "person.fristName"': 'did you mean "person.firstName"?',
    'fakeFromSchema "api.yml#/components/Never"': 'fakeFromSchema: ',
    'fakeFromSchema "api.yml#/nope"': 'the schema has nothing at api.yml#/nope',
  };
  for (const [action, cause] of Object.entries(causes))
    assertHolds((await stepsFail(`- info: {{${action}}}\n`, SCHEMAS)).stdout, cause);
});
