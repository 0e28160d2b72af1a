import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isJsonEqual } from '../../src/values/equal.ts';
import { formatJson } from '../../src/values/json-format.ts';
import { parseJson, parseLeadingJson } from '../../src/values/json-parse.ts';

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
