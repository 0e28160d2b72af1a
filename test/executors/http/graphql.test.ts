import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serveBooks } from '../../services/http/graphql.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { serveEcho } from '../../support/servers.ts';
import { assertVerdicts, judgeCases } from '../../support/verdicts.ts';

const BOOK = 'query Book($id: ID!) { book(id: $id) { title errors } }';

test('a query is sent with its variables, from the step or from a file', async (t) => {
  const step = `type: http, url: "${await serveBooks(t)}", assertions: [$.data.book.title ShouldEqual Dune]`;
  await stepsPass(
    `
    - {${step}, graphql: {query: "${BOOK}", variables: {id: 7}}}
    - {${step}, graphql: {query_file: two.graphql, operation_name: Book, variables: '{"id": 7}'}}`,
    { 'two.graphql': `query Other { __typename }\n${BOOK}` },
  );
});

test('errors fail a step unless an assertion looks at them', async (t) => {
  const url = await serveBooks(t);
  const step = (assertion: string) =>
    `- {type: http, url: "${url}", graphql: {query: '{ book(id: 7) { errors } gone: book(id: 9) { title } }'}, assertions: [${assertion}]}\n`;
  const looking = [
    "'$.errors[0].message ShouldEqual no such book'",
    'result.bodyjson.errors ShouldHaveLength 1',
    'result.bodyjson ShouldContainKey errors',
  ];
  await stepsPass(looking.map(step).join(''));

  const blind = [
    '',
    'result.statuscode ShouldEqual 200',
    '$.data.book.errors ShouldEqual 0',
    'result.bodyjson ShouldContainKey data',
    'result.bodyjson ShouldNotBeEmpty, result.headers.X-errors ShouldNotExist',
  ];
  const { stdout } = await stepsFail(blind.map(step).join(''));
  assert.equal(stdout.split('gone: no such book').length - 1, blind.length, stdout);
});

test('an assertion that only denies an error does not excuse another in silence', async (t) => {
  const step = { type: 'http', url: await serveBooks(t), graphql: { query: '{ book(id: 9) { title } }' } };
  await assertVerdicts(
    [step],
    [
      ["$.errors[?(@.message == 'denied')] ShouldBeEmpty", 'warns', 'none expects this one: book: no such book'],
      ['result.bodyjson.errors.errors0.message ShouldNotEqual denied', 'warns', 'none expects this one'],
      ['$.errors ShouldNotBeEmpty', 'silent'],
      [{ and: ['$.errors[0].stack ShouldNotExist', '$.errors ShouldHaveLength 1'] }, 'silent'],
      [{ 'result.bodyjson ShouldMatchJSON': { errors: [{ message: 'no such book' }] } }, 'silent'],
      [{ 'result.bodyjson ShouldMatchJSON': { data: { book: null } } }, 'fails', 'has an error'],
    ],
  );
});

test('a misspelt variable, which the server would ignore, draws a warning', async (t) => {
  const url = await serveBooks(t);
  const query = 'query ($bookId: ID = 7) { book(id: $bookId) { title } }';
  const [misspelt, spare] = await judgeCases(
    [{ book_id: 9 }, { locale: 'fr' }].map((variables) => [{ type: 'http', url, graphql: { query, variables } }]),
  );
  assertHolds(misspelt.text, 'no variable "book_id"; did you mean "bookId"?');
  assert.deepEqual([misspelt.verdict, spare.verdict], ['warns', 'silent']);
});

test('an answer that is not GraphQL fails, and so does a step that cannot be a query', async (t) => {
  const { url, received } = await serveEcho(t);
  const problems = {
    'graphql: {query: "{ a }"}': 'it has neither data nor errors',
    'graphql: {variables: {a: 1}}': 'either "query" or "query_file"',
    'graphql: {query: "{ a }", variables: [1]}': 'variables must be a mapping',
    'graphql: {query: "{ a }"}, json: {}': 'this step has graphql and json',
    'graphql: {query: "{ a }"}, method: GET': 'is sent as a POST',
    'graphql: {query: "{ a }"}, skip_body: true': 'must read the body',
  };
  const { stdout } = await stepsFail(
    Object.keys(problems)
      .map((keys) => `- {type: http, url: "${url}", ${keys}}\n`)
      .join(''),
  );
  assertHolds(stdout, ...Object.values(problems));
  assert.equal(received.length, 1);
});

test('check reports a query that does not parse, where it is', async () => {
  const step = (keys: string) => `- {type: http, url: "http://127.0.0.1:1", graphql: {${keys}}}\n`;
  const bad = ['query: "{ book { title }"', 'query_file: bad.graphql', `query: "${BOOK}", operation_name: Books`];
  const project = new Project({
    'good.yml': suiteOf(step(`query: "${BOOK}", operation_name: Book`)),
    'bad.yml': suiteOf(bad.map(step).join('')),
    'bad.graphql': '{\n  book(id: ) { title }\n}\n',
  });
  const { status, output } = await project.krait(['check', 'good.yml', 'bad.yml']);
  assert.equal(status, 2);
  assertHolds(output, 'at its line 1, column 17', 'bad.graphql:2:12', 'no operation "Books"');
  assertLacks(output, 'good.yml:');
});

test('check sees a query whose variables are captured, and a file that an earlier step saves', async () => {
  const step = (keys: string) => `- {type: http, url: "http://127.0.0.1:1", ${keys}}\n`;
  const first = step('save_body: q.graphql, vars: {id: {from: result.body}}');
  const project = new Project({
    'good.yml': suiteOf(first + step('bodyfile: q.graphql') + step('graphql: {query: "{{.id}}", variables: {a: 1}}')),
    'bad.yml': suiteOf(first + step('graphql: {query: "{ a", variables: {id: "{{.id}}"}}')),
  });
  const { output } = await project.krait(['check', 'good.yml', 'bad.yml']);
  assertHolds(output, 'the query does not parse');
  assertLacks(output, 'good.yml:');
});
