import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isJsonEqual } from '../../src/values/equal.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson, parseLeadingJson } from '../../src/values/json/parse.ts';
import { assertGives } from '../support/table.ts';

test('numbers keep their digits, and keys their order', () => {
  const texts = [
    '[1.50,1e3,-0,9007199254740993,0.1,123456789012345678901234567890.5]',
    '{"b":1,"10":2,"2":{"1":0,"0":1}}',
    '{"text":"1.50 is \\"no\\" number\\n","__proto__":{"a":1}}',
  ];
  for (const text of texts) assert.equal(formatJson(parseJson(text)), text);
});

test('what is not JSON gives nothing', () => {
  for (const text of ['', '{', '[1,]', "{'a':1}", '01', '1.50 x', '{"a":1.50,}', '"\n"', 'NaN']) {
    assert.equal(parseJson(text), undefined, text);
  }
});

test('output may go on after its first JSON value', () => {
  assert.deepEqual(parseLeadingJson('{"a":1}\n{"a":2}'), { a: 1 });
  assert.equal(parseLeadingJson('a {"a":1}'), undefined);
});

test('equality ignores key order and the spelling of numbers, and nothing else', () => {
  const areEqual = (a, b) => isJsonEqual(parseJson(a), parseJson(b));
  assert.ok(areEqual('{"a":1.0,"b":[1e2]}', '{"b":[100],"a":1}'));
  assert.ok(!areEqual('[1,2]', '[2,1]'));
  assert.ok(!areEqual('{"a":null}', '{"b":null}'));
  assert.ok(!areEqual('"1"', '1'));
  assert.ok(!areEqual('9007199254740993', '9007199254740992'));
});

test('each number that JSON.parse would change is kept, wherever it stands', () => {
  const numbers = [
    '-0',
    '1.0',
    '-12.340',
    '0.0000001',
    '1e2',
    '-1.25E+10',
    '12345678901234567',
    '1.234567890123456789',
  ];
  for (const text of numbers.flatMap((digits) => [digits, `[${digits}]`, `[1,${digits}]`, `{"a":${digits}}`])) {
    assert.equal(formatJson(parseJson(` ${text.replace(/[[,:]/g, '$&  ')}`)), text);
  }
  assert.equal(formatJson(parseJson('{"b":1,"12" \t:2}')), '{"b":1,"12":2}');
});

test('the exact reader takes all of JSON, and nothing more', () => {
  const withExactNumber = (text: string) => parseJson(`[1.0,${text}]`)?.[1];
  assertGives(withExactNumber, [
    [' \t\r\n{ "a" : [ ] , "b" : { } }', { a: [], b: {} }],
    ['[true,false,null,0,9]', [true, false, null, 0, 9]],
    ['"a b\\\\\\"\\u00e9"', 'a b\\"é'],
  ]);
  for (const text of [
    '1.',
    '1.e2',
    '1e',
    '1e+',
    '-',
    '01',
    'tru',
    '"a',
    '"\t"',
    '"\\x"',
    '{"a"1}',
    '{a:1}',
    '{"a":1',
    '[1',
    '',
  ]) {
    assert.equal(withExactNumber(text), undefined, text);
  }
});

test('JSON may be nested a thousand levels deep', () => {
  const nested = (depth: number) => `${'{"a":['.repeat(depth / 2)}1${']}'.repeat(depth / 2)}`;
  assert.equal(formatJson(parseJson(nested(1000))), nested(1000));
  assert.throws(() => parseJson(`[0,${nested(1000)}]`), /nested more than 1000 levels/);
});
