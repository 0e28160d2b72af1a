import assert from 'node:assert/strict';
import { test } from 'node:test';
import { differencesFrom } from '../../src/values/pattern.ts';
import { compileRegex } from '../../src/values/regex.ts';
import { assertGives, refusalOf } from '../support/table.ts';

test('each difference from a pattern has its path', () => {
  assertGives(
    (pattern, value) => differencesFrom(pattern, value).join('; '),
    [
      [{}, 1, '(the value): expected a mapping, got 1'],
      [{ a: { b: [1] } }, { a: { b: [2] } }, 'a.b[0]: expected 1, got 2'],
      [{ a: [] }, { a: {} }, 'a: expected a list, got a mapping'],
      [[1], [1, 2], '(the value): expected 1 item, got 2'],
      [{ a: { $exists: true } }, {}, 'a: expected a value, but it is absent'],
      [{ a: { $exists: false } }, { a: null }, 'a: expected nothing, got null'],
      [{ $exists: true, a: 1 }, 'x', '(the value): expected a mapping, got "x"'],
      [{ $regexp: '.*' }, 1, ''],
      [{ $regexp: '.*' }, null, '(the value): expected text that matches .*, got null'],
      [{ $regexp: '.*' }, [], '(the value): expected text that matches .*, got a list'],
      [{ $regexp: '.*' }, undefined, '(the value): expected text that matches .*, but it is absent'],
      [{ $contains: [1] }, 'x', '(the value): expected a list, got "x"'],
      [{ $contains: [1, 1, 2] }, [1], '(the value): no further item matches 1; (the value): no item matches 2'],
      [{ $contains: [{}, {}, { a: 1 }] }, [{ a: 1 }, {}, {}], ''],
      [{ $ref: 'a' }, { $ref: 'a' }, ''],
    ],
  );
});

test('a rule with the wrong argument is refused', () => {
  assertGives(
    (pattern) => refusalOf(() => differencesFrom(pattern, 1)),
    [
      [{ $exists: 'yes' }, '$exists takes true or false'],
      [{ $regexp: null }, '$regexp takes text; put it in quotes'],
      [{ $regexp: [] }, '$regexp takes text; put it in quotes'],
      [{ $regexp: '(' }, 'invalid regular expression: missing closing ): `(`'],
      [{ $contains: 1 }, '$contains takes a list'],
    ],
  );
});

test('a reference equals the text of its group, and nothing that has no text', () => {
  const groups = {
    known: new Map([
      ['id', '7'],
      ['blank', ''],
      ['list', '[]'],
    ]),
    found: new Map(),
  };
  assertGives(
    ($ref, value) => differencesFrom({ $ref }, value, 'at', groups).join(),
    [
      ['id', 7, ''],
      ['id', 8, 'at: expected "7" (the group id), got 8'],
      ['blank', null, 'at: expected "" (the group blank), got null'],
      ['blank', undefined, 'at: expected "" (the group blank), but it is absent'],
      ['list', [], 'at: expected "[]" (the group list), got a list'],
      ['other', 7, 'at: the group "other" has no value'],
    ],
  );
});

test('a regular expression gives its groups', () => {
  const regex = compileRegex('(?P<a>a)(?P<b>b)?');
  assertGives(regex.lastGroup, [
    ['ab', 'b'],
    ['a', ''],
    ['c', undefined],
  ]);
  assertGives(regex.namedGroups, [
    ['a', [['a', 'a']]],
    ['c', []],
  ]);
  assert.deepEqual(regex.groupNames, ['a', 'b']);
  assert.equal(regex.replaceAll('ab-ab', `\${2}$1`), 'ba-ba');
});
