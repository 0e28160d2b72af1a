import { test } from 'node:test';
import { assertHolds, assertLacks, stepsFail, stepsPass } from '../../support/krait.ts';
import { serve } from '../../support/servers.ts';
import { assertVerdicts, type Row } from '../../support/verdicts.ts';

const DATA = {
  post: { title: 'Pot', price: 7.5, editor: null, author: { name: 'Ada' }, created: '2024-02-01T10:00:00Z' },
  posts: [
    { id: 1, draft: false, tags: ['a'], author: { name: 'Ada' }, deleted: null },
    { id: 2, draft: true, tags: [], author: { name: 'Bob' }, deleted: null },
  ],
  byId: { a: { id: 1 } },
  labels: { app: 'shop' },
  prices: [7.5],
  version: '1.10',
  faults: ['access denied here'],
};
const FILES = { 'data.json': JSON.stringify(DATA), 'all.json': '{"$defs": {"Post": {"required": ["title"]}}}' };
const assertRows = (rows: Row[]) => assertVerdicts([{ type: 'readfile', path: 'data.json' }], rows, FILES);

test('a filter that no such data could match draws a warning', () =>
  assertRows([
    ["$.posts[?@.id == '1'] ShouldBeEmpty", 'warns', 'compares a number with "1", which is text'],
    ["$.posts[?@.id > 0 && 'true' == @.draft] ShouldNotExist", 'warns', 'compares a boolean with "true"'],
    ["$.posts[?@.tags == 'a'] ShouldHaveLength 0", 'warns', 'compares a list with "a"'],
    ["$.posts[?@.id == '1'].draft ShouldBeFalse", 'fails', 'compares a number with "1"'],
    ['$.posts[*][?@.id == 1] ShouldBeEmpty', 'warns', 'the filter holds for $.posts[*] itself'],
    ['$.posts[?@.id == 9] ShouldBeEmpty', 'silent'],
    ["$.posts[?@.id == 9 || @.id == '9'] ShouldBeEmpty", 'silent'],
    ['$.posts[?@.id == null] ShouldBeEmpty', 'silent'],
    ['$.posts[?@.deleted == true] ShouldBeEmpty', 'silent'],
    ['$.byId[?!@.id] ShouldBeEmpty', 'silent'],
    ['$.post[?@ == true] ShouldBeEmpty', 'silent'],
    ["$.labels[?@ != 'shop'] ShouldBeEmpty", 'silent'],
    ['$.contentjson.post ShouldNotExist', 'warns', 'did you mean "$.post"?'],
  ]));

test('an assertion that holds only by how its argument is read draws a warning', () =>
  assertRows([
    ['$.post.editor ShouldNotEqual null', 'warns', 'null is compared as empty text'],
    ['$.post.title ShouldNotEqual null', 'silent'],
    ['$.post.price ShouldNotEqual 7.50', 'warns', '7.5 and 7.50 are compared as texts'],
    ['$.post.price ShouldNotBeIn 1 7.50', 'warns'],
    ['$.prices ShouldNotContain 7.50', 'warns'],
    ['$.version ShouldNotEqual 1.1', 'silent'],
    ['$.post.title ShouldNotBeIn [Tea Pot]', 'warns', 'the brackets become part of the values'],
    ['$.post.title ShouldNotBeIn [redacted]', 'silent'],
    ['$.posts ShouldNotContain 1', 'warns', 'every item is a mapping'],
    ['$.posts[*].tags ShouldNotContain a', 'warns', 'every item is a list'],
    ['$.posts[*].tags[*] ShouldNotContain b', 'silent'],
    ['$.faults[*] ShouldNotContain denied', 'warns', 'use ShouldNotContainSubstring'],
    ['$.faults[*] ShouldNotContain den', 'silent'],
    ['$.faults ShouldNotContain denied', 'silent'],
    ['$.post ShouldNotContainKey author.name', 'warns', 'is taken as one key'],
    ['$.posts ShouldNotJSONContainWithKey author.name Ada', 'warns', 'is taken as one key'],
    [{ '$.post ShouldMatchJSON': { 'author.name': { $exists: false } } }, 'warns', 'is taken as one key'],
    ['$.labels ShouldNotContainKey app.kubernetes.io/name', 'silent'],
    ['$.post.title ShouldStartWith ""', 'warns', 'there is no text to look for'],
    ['$.post.price ShouldNotBeBetween 30 1', 'warns', 'the first bound is above the second'],
    ['$.post.title ShouldNotBeBetween 1 30', 'warns', 'the value is not a number'],
    ['$.post.price ShouldNotBeBetween 9 30', 'silent'],
    ['$.post.created ShouldBeLessThan now', 'warns', 'use ShouldHappenBefore'],
    ['$.post.created ShouldBeGreaterThan 2024-01', 'silent'],
    ['$.post.title ShouldNotEqual result.contentjson.post.title', 'warns', 'write {{.this.contentjson.post.title}}'],
    ['$.post.title ShouldNotEqual result.txt', 'silent'],
  ]));

test('a schema that checks nothing in the value draws a warning', () =>
  assertRows([
    [{ '$.post ShouldMatchSchema': { price: { type: 'string' } } }, 'warns', 'no keyword that checks anything'],
    ['$.post ShouldMatchSchema all.json', 'warns', 'no keyword that checks anything'],
    ['$.post ShouldMatchSchema all.json#/$defs/Post', 'silent'],
    ['$.posts ShouldMatchSchema all.json#/$defs/Post', 'warns', 'in a value that is a list; add "type: object"'],
    [{ '$.post ShouldMatchSchema': { minItems: 1 } }, 'warns', 'add "type: array"'],
    [{ '$.post.editor ShouldMatchSchema': { type: ['object', 'null'], required: ['name'] } }, 'silent'],
  ]));

test('a failure names the habit from another language that caused it', () =>
  assertRows([
    ['$.post.editor ShouldEqual null', 'fails', 'use ShouldBeNil'],
    ['$.post.colour ShouldEqual ""', 'fails', 'expected  ""'],
    ['result.contentjson.posts.length ShouldEqual 2', 'fails', 'did you mean "result.contentjson.posts.__Len__"?'],
    ['result.contentjson[*].id ShouldContain 1', 'fails', 'a dotted path takes only an index in brackets'],
    [{ '$.post ShouldMatchJSON': { title: { $ne: 'Tea' } } }, 'fails', 'there is no rule $ne'],
  ]));

test('a sign for an operator, and a colon after the path, are refused with advice', async () => {
  const { output } = await stepsFail('- script: "true"\n  assertions: [result.code >= 0, result.code: 0]\n');
  assertHolds(output, 'did you mean "ShouldBeGreaterThanOrEqualTo"?', 'no colon follows the path');
});

test('null, or a list without a match, in a URL draws a note', async (t) => {
  const { url } = await serve(t, (_, response) => response.end());
  const steps = `
    - type: readfile
      path: data.json
      vars: {editor: {from: $.post.editor}, gone: {from: "$.posts[?@.id == 9].id"}, title: {from: $.post.title}}
    - {type: http, url: "${url}/users/{{.editor}}"}
    - {type: http, url: "${url}/posts/{{.gone}}"}
    - {type: http, url: "${url}/{{.title}}/"}
  `;
  const { stdout } = await stepsPass(steps, FILES, ['--strict']);
  assertHolds(stdout, '"editor" is null, and leaves a gap', '"gone" is a list without a match');
  assertLacks(stdout, '"title" is');
});
