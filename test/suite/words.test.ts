import assert from 'node:assert/strict';
import { test } from 'node:test';
import { splitAssertion } from '../../src/suite/compile/words.ts';

const argumentsOf = (text: string) => splitAssertion(`path Operator ${text}`).slice(2);

test('quotes group words, and go only when they enclose a whole argument', () => {
  assert.deepEqual(argumentsOf(`a  "b c" 'd "e"' ""`), ['a', 'b c', 'd "e"', '']);
  assert.deepEqual(argumentsOf('{"a b":1} x'), ['{"a b":1}', 'x']);
});

test('an open quote runs to the end, and a backslash is no escape', () => {
  assert.deepEqual(argumentsOf("it's all one"), ["it's all one"]);
  assert.deepEqual(argumentsOf('"a\\" b'), ['a\\', 'b']);
});

test('a JSONPath may hold spaces between its brackets', () => {
  assert.deepEqual(splitAssertion("$.a[?(@.b == 'x ] y')] ShouldHaveLength 1"), [
    "$.a[?(@.b == 'x ] y')]",
    'ShouldHaveLength',
    '1',
  ]);
});

test('an argument may be many megabytes long', () => {
  const long = 'ж'.repeat(10_000_000);
  assert.deepEqual(
    [`${long}"" x`, `"${long}" x`, `${long} x`].map((text) => argumentsOf(text).map(({ length }) => length)),
    [
      [10_000_002, 1],
      [10_000_000, 1],
      [10_000_000, 1],
    ],
  );
});

test('a JSONPath stays whole with functions, nested filters and escaped quotes', () => {
  for (const path of ["$[?match(@.a, '[a ]+\\' x') && @.b[? @ > 1]].c", '$[ 1 : 2 , "a \\" ]" ]~']) {
    assert.deepEqual(splitAssertion(`${path} ShouldExist`), [path, 'ShouldExist']);
  }
});
