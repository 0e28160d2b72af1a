import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ExactNumber } from '../../src/values/number.ts';
import { checkRules, differencesFrom, patternAsksFor } from '../../src/values/pattern.ts';
import { assertGives, refusalOf } from '../support/table.ts';

const exact = (digits: string) => new ExactNumber(digits);

function assertSorts(rows: [pattern: object, matching: unknown[], others: unknown[]][]) {
  for (const [pattern, matching, others] of rows) {
    checkRules(pattern);
    const matches = [...matching, ...others, undefined].filter((value) => differencesFrom(pattern, value).length === 0);
    assert.deepEqual(matches, matching, JSON.stringify(pattern));
  }
}

test('comparisons take exact numbers and times, and nothing else', () =>
  assertSorts([
    [{ $gt: 0, $lte: 9 }, [0.5, 9, exact('9.0')], [0, 10, '5', null, true, [5], {}]],
    [{ $gte: 1, $lt: 2 }, [1], [0, 2]],
    [{ $gt: exact('9007199254740992.5') }, [exact('9007199254740993')], [9007199254740992]],
    [{ $gt: '9' }, ['10', 10], ['9', 'a', '']],
    [{ $gt: '2030-01-31' }, ['2030-01-31T00:00:00.000000001Z'], ['2030-01-31T01:00:00+01:00', 2031]],
    [{ $lt: 'now' }, ['Wed, 23 Dec 2020 08:53:37 GMT'], ['2999-01-01', 'yesterday']],
  ]));

test('$is, $length and $every', () =>
  assertSorts([
    [{ $is: 'integer' }, [1, exact('2.0'), exact('1e3')], [1.5, '1', exact('9007199254740993.1')]],
    [{ $is: 'number' }, [1.5, exact('1.50')], ['1']],
    [{ $is: 'string' }, [''], [null]],
    [{ $is: 'boolean' }, [false], ['true']],
    [{ $is: null }, [null], ['null']],
    [{ $is: 'array' }, [[]], [{}]],
    [{ $is: 'object', a: 1 }, [{ a: 1 }], [[], null, { a: 2 }]],
    [{ $length: 1 }, [[0], '😀', { a: 1 }], [[], 'ab', 1]],
    [{ $length: { $lt: 1 } }, [[], ''], [[1], null, 0]],
    [{ $every: { a: { $gt: 0 } } }, [[{ a: 1 }, { a: 2 }]], [[], [{ a: 1 }, { a: 0 }], [{}], { a: 1 }]],
  ]));

test('$not holds only on a real difference', () =>
  assertSorts([
    [{ $not: 'cancelled' }, ['paid'], ['cancelled', null, 7, ['cancelled']]],
    [{ $not: null }, [0, {}], [null]],
    [{ $not: { $is: 'string' } }, [7, null], ['7']],
    [{ $not: { $gt: 5 } }, [5], [6, '1', null]],
    [{ $not: { $regexp: 'a' } }, ['b'], ['a', {}]],
    [{ $not: { state: 'x' } }, [{ state: 'y' }], [{ state: 'x' }, {}, 'y']],
    [{ $not: { $every: 1 } }, [[1, 2]], [[1], []]],
    [{ $not: { $contains: [{ a: 1 }] } }, [[], [{ a: 2 }, {}]], [[{ a: 1 }], [{ b: 1 }]]],
    [{ $not: { a: 1, $is: 'objet' } }, [], [{ a: 2 }]],
  ]));

test('a rule is an ordinary key where the value has that key', () =>
  assertSorts([
    [{ $gt: 18 }, [{ $gt: 18 }, 19], [{ $gt: 19 }]],
    [{ $gt: 'm', $in: [1] }, [{ $gt: 'm', $in: [1] }], [{ $gt: 'm' }, {}, null]],
    [{ $not: { $gt: 1 } }, [{ $not: { $gt: 1 } }], [{ $not: { $gt: 2 } }]],
    [{ $contains: [{ $gt: 'm' }] }, [[5, { $gt: 'm' }]], [[{ $gt: 'n' }]]],
    [{ $gt: { $exists: false } }, [{}], [{ $gt: 1 }]],
  ]));

test('a difference says what the rule asked for', () => {
  assertGives(
    (pattern, value) => differencesFrom(pattern, value, 'a').join('; '),
    [
      [{ $every: { $gt: 0 } }, [1, '2'], 'a[1]: expected a number > 0, got "2"'],
      [{ $every: 1 }, [], 'a: expected items for $every, got an empty list'],
      [{ $length: { $gte: 1 } }, [], 'the length of a: expected a number >= 1, got 0'],
      [{ $not: 1 }, undefined, 'a: expected a value other than 1, but it is absent'],
      [{ $not: 1 }, '1', 'a: expected 1, got "1", so $not has nothing to compare'],
      [{ $gt: 'm' }, undefined, 'a: $gt takes a number or a time, not "m"'],
    ],
  );
});

test('a malformed or misspelt rule is refused, also under $not and $contains', () => {
  assertGives(
    (pattern) => refusalOf(() => differencesFrom(pattern, [1], 'a')),
    [
      [{ $lt: [] }, 'a: $lt takes a number or a time, not []'],
      [{ $not: { $is: 'aray' } }, 'a: $is knows no type "aray"; did you mean "array"?'],
      [{ $length: -1 }, 'a: $length takes a count, or comparisons such as {$gte: 1}'],
      [{ $length: 1, $evry: 1 }, 'a: unknown rule "$evry"; did you mean "$every"?'],
      [{ $not: { $contains: [{ $regex: 'x' }] } }, 'a[0]: unknown rule "$regex"; did you mean "$regexp"?'],
    ],
  );
});

test('a pattern asks for a list, for presence, or for one value', () => {
  const lists = [[], { $every: 1 }, { $contains: [] }, { $length: 1 }, { $is: 'array' }, { $not: { $length: 0 } }];
  const ones = [1, {}, { $is: 'object' }, { a: { $every: 1 } }, { $not: 1 }, { $exists: true, $gt: 1 }];
  assertGives(patternAsksFor, [
    ...lists.map((pattern) => [pattern, 'list']),
    ...ones.map((pattern) => [pattern, 'one']),
    [{ $exists: false }, 'presence'],
  ]);
});
