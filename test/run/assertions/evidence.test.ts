import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds } from '../../support/krait.ts';
import { serve } from '../../support/servers.ts';
import { assertVerdicts, judgeCases } from '../../support/verdicts.ts';

const DATA = {
  user: { name: 'Ada', boss: null, tags: ['a', 'b'] },
  users: [
    { id: 1, state: 'banned' },
    { id: 2, state: 'active' },
  ],
  rows: [],
  total: 20,
};
const FILES = { 'data.json': JSON.stringify(DATA).replace('20', '20.0') };
const READ = [{ type: 'readfile', path: 'data.json' }];
const printing = (text: string) => [{ command: ['printf', '%s', text] }];

test('a dotted path is judged by where it ended', () =>
  assertVerdicts(
    READ,
    [
      ['result.contentjson.user.name ShouldNotEqual Bob', 'silent'],
      ['result.contentjson.user.password ShouldNotEqual x', 'silent'],
      ['result.contentjson.user.tags[5] ShouldNotExist', 'silent'],
      ['result.contentjson.user.nmae ShouldNotExist', 'warns', 'did you mean "result.contentjson.user.name"?'],
      ['result.contentjson.user.NAME ShouldNotExist', 'warns', 'other operators find a value there'],
      ['result.contentjson.error.code ShouldBeNil', 'silent'],
      ['result.contentjson.user.boss.id ShouldNotExist', 'silent'],
      ['result.contentjson.error.code ShouldNotEqual 5', 'warns', 'result.contentjson has no key "error"'],
      ['result.contentjson.user.boss.admin ShouldBeFalse', 'warns', 'result.contentjson.user.boss is null'],
      ['result.contentjson.rows[0].admin ShouldBeNil', 'warns', 'result.contentjson.rows is an empty list'],
      ['result.contentjson.users.users2.id ShouldBeNil', 'warns', 'result.contentjson.users has no item 2'],
      ['result.contentjson.users.state ShouldNotEqual banned', 'warns', 'is a list, which has no keys'],
      ['result.contentjson.user[0] ShouldBeNil', 'warns', 'is a mapping, which has no items'],
      ['result.content.user ShouldBeNil', 'warns', 'is text, which has no keys'],
      ['result.body ShouldBeEmpty', 'warns', 'the result of readfile has no "body"'],
      ['contentjson.user ShouldBeNil', 'warns', 'does not start with result'],
    ],
    FILES,
  ));

test('a failure gives the reason for an absent value, and the nearest value that exists', () =>
  assertVerdicts(
    READ,
    [
      ['result.contentjson.user.age ShouldEqual 3', 'fails', '(absent: result.contentjson.user has no key "age")'],
      [
        'result.contentjson.user.age ShouldEqual 3',
        'fails',
        'user is {"name": "Ada", "boss": null, "tags": ["a", "b"]}',
      ],
      ['$.rows[0].id ShouldEqual 3', 'fails', '(absent: $.rows is an empty list)'],
      [
        'result.contentjson.total ShouldEqual 20',
        'fails',
        'the numbers are equal, but ShouldEqual compares their text',
      ],
    ],
    FILES,
  ));

test('a list of matches is what its operator is made for', () =>
  assertVerdicts(
    READ,
    [
      ['$..token ShouldExist', 'fails'],
      ['$..token ShouldNotBeNil', 'fails'],
      ['$..token ShouldNotExist', 'silent'],
      ['$..state ShouldNotExist', 'fails'],
      ['$..stat ShouldNotExist', 'warns', 'did you mean "$..state"?'],
      ['$.users[?@.id == 1].state ShouldEqual banned', 'silent'],
      ['$.users[?@.id == 1].state ShouldNotEqual banned', 'fails'],
      ['$.users[?@.id == 9].state ShouldNotEqual banned', 'warns'],
      ['$.users[?@.id == 9].admin ShouldBeFalse', 'fails'],
      ['$.users[?@.id == 9] ShouldHaveLength 0', 'silent'],
      ['$.users[*].state ShouldNotEqual banned', 'fails', 'ShouldMatchJSON with $every'],
      [{ not: ['$.users[*].state ShouldEqual banned'] }, 'warns', 'the path has 2 matches'],
      ['$.users[*].state ShouldContain banned', 'silent'],
      ['$.users[*].id ShouldEqual [1 2]', 'silent'],
      [{ '$.users[*].id ShouldEqual': [1, 2] }, 'silent'],
      [{ '$.users[?@.id == 1].state ShouldBeIn': ['banned', 'gone'] }, 'silent'],
      [{ '$.users[?@.id == 1] ShouldMatchJSON': { state: 'banned' } }, 'silent'],
      [{ '$.users[*] ShouldMatchJSON': { $every: { id: { $gt: 0 } } } }, 'silent'],
      [{ '$..token ShouldMatchJSON': { $exists: true } }, 'fails'],
      [{ '$.error.code ShouldMatchJSON': { $exists: false } }, 'silent'],
      ['$.user.name[*] ShouldBeEmpty', 'warns'],
      ['$..boss ShouldNotBeEmpty', 'warns', 'the only match is empty'],
      ['$..name ShouldNotBeEmpty', 'silent'],
    ],
    FILES,
  ));

test('logical operators pass a doubt on if their verdict rests on it', () => {
  const [blind, sound, broken] = [
    'result.stdout ShouldBeEmpty',
    'result.code ShouldEqual 0',
    'result.code ShouldEqual 1',
  ];
  const noItem = 'result.systemoutjson.rows[0].id ShouldBeNil';
  return assertVerdicts(printing('{"rows":[]}'), [
    [{ not: ['result.stdout ShouldContainSubstring panic'] }, 'warns', 'the operator around this assertion holds'],
    [{ not: ['result.systemoutjson.error.code ShouldExist'] }, 'silent'],
    [{ not: ['result.systemoutjson.error.code ShouldEqual 5'] }, 'warns'],
    [{ and: [sound, noItem] }, 'warns'],
    [{ or: [broken, noItem] }, 'warns'],
    [{ or: [sound, noItem] }, 'silent'],
    [{ or: [sound, blind] }, 'warns', 'the result of exec has no "stdout"'],
    [{ xor: [broken, noItem] }, 'warns'],
    [{ not: [{ and: [broken, 'result.systemoutjson.rows[0].id ShouldEqual 1'] }] }, 'silent'],
  ]);
});

test('output that is not all JSON is not taken for JSON without the key', async () => {
  await assertVerdicts(printing('{"error": "down",'), [
    ['result.systemoutjson.error ShouldNotExist', 'warns', 'the standard output is not valid JSON'],
    ['$..error ShouldNotExist', 'warns', 'not valid JSON'],
    ['$[*] ShouldNotBeEmpty', 'warns', '$ is the whole result'],
    ['$.code ShouldEqual 0', 'warns', '$ is the whole result'],
  ]);
  await assertVerdicts(printing('{"level":"info"}\n{"level":"error"}'), [
    ['result.systemoutjson.level ShouldEqual info', 'silent'],
    ['result.systemoutjson.level ShouldNotEqual error', 'warns', 'goes on after its first JSON value'],
    ['result.systemoutjson ShouldHaveLength 1', 'warns'],
    ['$ ShouldHaveLength 2', 'silent'],
    ["$[?@.level == 'error'] ShouldBeEmpty", 'fails'],
    ['$.level ShouldEqual info', 'silent'],
    ['$.level ShouldNotEqual error', 'warns'],
  ]);
  await assertVerdicts(printing(''), [
    ['result.systemoutjson.error ShouldNotExist', 'silent'],
    ['$.error ShouldNotExist', 'silent'],
    ['result.systemoutjson.error ShouldNotEqual x', 'warns', 'is empty'],
  ]);
});

test('a program that did not start, and a file that was not read, give no evidence', async () => {
  const [program, file, gone] = await judgeCases([
    [{ command: ['./not-there'], assertions: ['result.systemout ShouldNotContainSubstring panic'] }],
    [{ type: 'readfile', path: 'gone.txt', assertions: ['result.content ShouldNotContainSubstring secret'] }],
    [{ type: 'readfile', path: 'gone.txt', assertions: ['result.err ShouldNotBeEmpty'] }],
  ]);
  assertHolds(program.text, 'result.systemout is not what really came');
  assertHolds(file.text, 'result.content is not what really came', 'cannot read gone.txt');
  assert.equal(gone.verdict, 'silent');
});

test('what an http step withholds draws a warning that says why', async (t) => {
  const { url } = await serve(t, (request, response) => {
    const type = decodeURIComponent(request.url.slice(1));
    response.writeHead(200, { 'Content-Type': type, Vary: ['Origin', 'Cookie'], Via: ['a', 'a'] });
    response.end('{"password":"x"}');
  });
  const get = (type: string, more = {}) => [{ type: 'http', url: `${url}/${type}`, ...more }];
  await assertVerdicts(get('application/vnd.shop+xml'), [
    ['result.body ShouldNotContainSubstring password', 'warns', 'it is in result.bodybytes'],
    ['result.body ShouldContainSubstring password', 'fails', 'counts as binary'],
    ['result.bodybytes ShouldNotContainSubstring password', 'fails'],
    ['result.bodybytes ShouldNotContainSubstring token', 'silent'],
    ['result.headers.Vary ShouldNotContainSubstring Cookie', 'warns', 'result.allheaders.Vary has all'],
    ['result.headers.Vary ShouldEqual Origin', 'warns'],
    ['result.headers.Vary ShouldContainSubstring Origin', 'silent'],
    ['result.headers.Via ShouldEqual a', 'silent'],
    ['result.request.heders ShouldBeEmpty', 'warns', 'the result of http has no "request.heders"'],
  ]);
  await assertVerdicts(get('text/plain'), [
    ['result.bodyjson.password ShouldEqual x', 'silent'],
    ['result.bodyjson.password ShouldNotEqual x', 'fails'],
    ['result.bodyjson.password ShouldNotExist', 'warns', 'the body has the Content-Type text/plain'],
    ['result.bodyjson.token ShouldNotExist', 'silent'],
    ['$.password ShouldNotExist', 'fails'],
    ['$.statuscode ShouldEqual 200', 'silent'],
  ]);
  await assertVerdicts(get('application/x-ndjson'), [['$[0].password ShouldEqual x', 'silent']]);
  await assertVerdicts(get('application/json', { skip_body: true, skip_headers: true }), [
    ['result.bodyjson.password ShouldNotExist', 'warns', 'skip_body'],
    ['result.headers.Vary ShouldNotExist', 'warns', 'skip_headers'],
  ]);
  const capturing = get('image/png', { vars: { page: { from: 'result.body' } } });
  await assertVerdicts(
    [...capturing, {}],
    [
      ['page ShouldNotContainSubstring password', 'warns', 'counts as binary'],
      ['result.statuscode ShouldEqual 200', 'silent'],
      ['result.statuscode ShouldNotExist', 'warns', 'other operators find a value there'],
    ],
  );
});

test('the rows of a query, and the error of a step, are judged alike', async () => {
  const sql = { type: 'sql', driver: 'sqlite', dsn: ':memory:' };
  await assertVerdicts(
    [{ ...sql, commands: ['SELECT 1 AS admin WHERE 0'] }],
    [
      ['result.queries[0].rows[0].admin ShouldBeFalse', 'warns', 'is an empty list'],
      ['result.queries.queries0.records ShouldBeEmpty', 'warns', 'the result of sql has no "queries.records"'],
      ['result.queries[0].rows ShouldBeEmpty', 'silent'],
      ['$.rows ShouldBeEmpty', 'warns', 'the result of sql has no "rows"'],
      ['$.queries[0].rows[*].admin ShouldNotContain 1', 'notes', 'matches nothing'],
    ],
  );
  await assertVerdicts(
    [{ ...sql, commands: ['SELEC 1'], expect_error: true }],
    [
      ['result.queries[0].rows ShouldBeEmpty', 'warns', 'the step ended with an error'],
      ['result.err ShouldContainSubstring syntax', 'silent'],
    ],
  );
  const table = 'CREATE TABLE t (id PRIMARY KEY); INSERT INTO t VALUES (1)';
  const [typo, meant] = await judgeCases([
    [{ ...sql, commands: [table, 'INSERT INTO tt VALUES (1)'], expect_error: true }],
    [{ ...sql, dsn: 'other.db', commands: [table, 'INSERT INTO t VALUES (1)'], expect_error: true }],
  ]);
  assertHolds(typo.text, 'expect_error accepts any error, and this one looks like a typo');
  assert.equal(meant.verdict, 'silent');
});

test("user executors' outputs, plugins and users' own operators are judged alike", async () => {
  const files = {
    'lib/cut.yml': `executor: cut\noutput: {body: '{"error": "down",', ok: '{"id": 1}'}\n`,
    'lib/ShouldBeFine.yml': 'executor: ShouldBeFine\nsteps: [{assertions: [a ShouldNotEqual bad]}]\n',
    'lib/p.plugin.mjs': `export default { executors: [{ name: 'list', run: () => ({ rows: [] }) }] };`,
  };
  await assertVerdicts(
    [{ type: 'cut' }],
    [
      ['result.bodyjson.error ShouldNotExist', 'warns', 'result.body is not valid JSON'],
      ['$.error ShouldNotExist', 'warns', 'result.body is not valid JSON'],
      ['result.okjson.error ShouldNotExist', 'silent'],
      ['result.status ShouldNotEqual 500', 'warns', 'the result of cut has no "status"'],
    ],
    files,
  );
  await assertVerdicts(
    [{ type: 'list' }],
    [
      ['result.rows[0].admin ShouldBeFalse', 'warns'],
      ['result.rows[0].admin ShouldBeFine', 'warns'],
      ['result.error.code ShouldBeFine', 'notes'],
      ['result.rows ShouldBeFine', 'silent'],
    ],
    files,
  );
});

test('an undefined variable warns, unless the question is whether it is defined', async () => {
  const suite = { vars: { region: 'eu', config: { debug: true } } };
  await assertVerdicts(
    [{}],
    [
      ['problem ShouldBeEmpty', 'warns', 'undefined variable "problem"'],
      ['problem ShouldNotExist', 'silent'],
      ['regoin ShouldNotExist', 'warns', 'did you mean "region"?'],
      ['config.proxy ShouldBeEmpty', 'silent'],
      ['env.NOT_SET ShouldBeEmpty', 'silent'],
      ['{{.region}} ShouldNotExist', 'warns', 'a template puts its value in place of the path'],
      ['$.error ShouldNotExist', 'warns', 'no step before this one'],
    ],
    {},
    suite,
  );
  const steps = [{ script: 'true' }];
  const conditions = [
    'stage ShouldEqual prod',
    'regoin ShouldEqual eu',
    'region.name ShouldEqual eu',
    '{{.region}} ShouldEqual eu',
  ];
  const cases = await judgeCases(
    conditions.map((when) => ({ when: [when], steps })),
    {},
    suite,
  );
  assert.deepEqual(
    cases.map(({ verdict }) => verdict),
    ['silent', 'warns', 'warns', 'warns'],
  );
});

test('a run warns of a field that is never returned where no verdict shows it', async () => {
  const [retry, capture] = await judgeCases([
    [{ script: 'true', retry: 1, retry_if: ['result.status ShouldNotEqual 1'] }],
    [{ script: 'true', vars: { out: { from: 'result.stdout', default: 'none' } } }],
  ]);
  assertHolds(retry.text, 'the result of exec has no "status"');
  assertHolds(capture.text, 'the result of exec has no "stdout", so the capture always takes its default');
});

test('a misspelt key, a malformed path and a value of the wrong kind do not satisfy a negation in silence', () =>
  assertVerdicts(
    READ,
    [
      ['$.user ShouldNotContainKey Name', 'warns', 'there is no key "Name", but there is "name"'],
      ['$.user ShouldNotContainKey password', 'silent'],
      ['$.users ShouldNotJSONContainWithKey stat banned', 'warns', 'but there is "state"'],
      [{ '$ ShouldMatchJSON': { user: { nmae: { $exists: false } } } }, 'warns', 'but there is "name"'],
      ['$.result.contentjson.user ShouldNotExist', 'warns', 'did you mean "result.contentjson.user"?'],
      ['result.contentjson.user["name"] ShouldNotExist', 'warns', 'a dotted path cannot hold'],
      ['result.contentjson.user..name ShouldNotExist', 'warns'],
      ['result.contentjson.user.* ShouldNotExist', 'warns'],
      ['$.user.tags ShouldNotEqual a', 'warns', 'the value is a list, which never equals "a"'],
      ['$.user.tags ShouldNotEqual []', 'silent'],
      [{ not: ['$.users ShouldContainKey state'] }, 'warns', 'this operator needs a mapping'],
      [{ not: ['$.user.name ShouldHappenAfter now'] }, 'warns'],
    ],
    FILES,
  ));

test('a capture hands on how its path ended', async () => {
  const vars = {
    one: { from: '$.users[?@.id == 1].state' },
    none: { from: '$..token' },
    slip: { from: '$.usrs[*].state' },
  };
  await assertVerdicts(
    [{ ...READ[0], vars }, {}],
    [
      ['one ShouldNotEqual banned', 'warns', 'first: true'],
      ['one ShouldContain banned', 'silent'],
      ['one ShouldNotEqual []', 'silent'],
      ['none ShouldExist', 'warns', 'the variable is a list of matches, and has 0'],
      ['none ShouldBeEmpty', 'silent'],
      ['slip ShouldNotContain banned', 'warns', '$.users[*].state'],
      ['$.users[0].state ShouldNotEqual {{.one}}', 'warns', 'is compared with its brackets'],
    ],
    FILES,
  );

  const cut = { ...printing('{"error": "down",')[0], vars: { json: { from: 'result.systemoutjson' } } };
  const withDefault = { ...cut, vars: { error: { from: 'result.systemoutjson.error', default: '' } } };
  await assertVerdicts([withDefault, {}], [['error ShouldBeEmpty', 'warns', 'not valid JSON']]);
  const files = { 'lib/call.yml': JSON.stringify({ executor: 'call', steps: [cut], output: { json: '{{.json}}' } }) };
  await assertVerdicts([{ type: 'call' }], [['result.json.error ShouldNotExist', 'warns', 'not valid JSON']], files);
  const [guarded] = await judgeCases([[cut, { when: ['json.error ShouldExist'], script: 'false' }]]);
  assertHolds(guarded.text, 'the condition does not hold', 'not valid JSON');
});

test('a mock step has a history only where it is asked for', () =>
  assertVerdicts(
    [{ type: 'mock', service: 'm', mocks: [] }],
    [['result.history ShouldBeEmpty', 'warns', 'only the action']],
  ));

test('no bytes are empty', () =>
  assertVerdicts(
    [{ type: 'readfile', path: 'empty.bin' }],
    [
      ['result.contentbytes ShouldNotBeEmpty', 'fails'],
      ['result.contentbytes ShouldBeEmpty', 'silent'],
    ],
    { 'empty.bin': Buffer.alloc(0) },
  ));
