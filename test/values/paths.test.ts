import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileJsonPath } from '../../src/values/jsonpath/query.ts';
import { followPath } from '../../src/values/path.ts';
import { assertGives, refusalOf } from '../support/table.ts';

const DATA = {
  items: [
    { id: 1, stock: 0, tags: ['new'] },
    { id: 2, stock: 5, name: 'pot' },
  ],
  'app.name': 'shop',
  'key[0]': 'literal',
  key: ['item'],
  'a b/c': 1,
  Name: 'upper',
  name: 'lower',
  userId: 7,
};

const exact = (path: string) => followPath(DATA, path, 'exact');
const loose = (path: string) => followPath(DATA, path, 'loose');
const query = (path: string) => compileJsonPath(path)(DATA).value;

test('an item has three spellings', () => {
  assert.deepEqual(['items.items1.id', 'items.1.id', 'items[1].id'].map(exact), [2, 2, 2]);
  assert.equal(exact('items.items0.tags.tags0'), 'new');
});

test('keys may hold dots and brackets, and _ stands for a space or a slash', () => {
  assert.deepEqual(['app.name', 'key[0]', 'key.0', 'a_b_c'].map(exact), ['shop', 'literal', 'item', 1]);
});

test('collections describe themselves', () => {
  assert.deepEqual(['items.__Len__', 'items.__Type__', 'items.0.__Type__'].map(exact), [2, 'Array', 'Map']);
});

test('another letter case is only a fallback', () => {
  assert.deepEqual(['userid', 'items.__len__'].map(exact), [undefined, undefined]);
  assert.deepEqual(['userid', 'items.__len__', 'Name', 'name'].map(loose), [7, 2, 'upper', 'lower']);
});

test('a path finds nothing that the data does not hold', () => {
  for (const path of ['items.2', 'items.other0', 'items.length', 'constructor', 'name.0', 'userId.x', 'items.01']) {
    assert.equal(loose(path), undefined, path);
  }
});

test('a definite JSONPath gives a value, and any other a list', () => {
  assert.deepEqual(['$.items[1].id', '$.items[-1].id', "$['app.name']", '$.nope'].map(query), [
    2,
    2,
    'shop',
    undefined,
  ]);
  assert.deepEqual(['$.items[*].id', '$..id', '$.items[1:].id', '$..nope'].map(query), [[1, 2], [1, 2], [2], []]);
});

test('JSONPath filters compare and combine', () => {
  const ids = (filter: string) => query(`$.items[?(${filter})].id`);
  assert.deepEqual(ids('@.stock == 0'), [1]);
  assert.deepEqual(ids("@.stock > 1 && @.name == 'pot'"), [2]);
  assert.deepEqual(ids('!@.name || @.id >= 2'), [1, 2]);
  assert.deepEqual(ids('@.stock == "0"'), []);
});

test('a malformed JSONPath, or one with JavaScript, is refused', () => {
  for (const path of ['$.items[', '$.items[?(@.id = 1)]', '$.items[?(process.exit())]', '$.items[(@.length-1)]']) {
    assert.throws(() => compileJsonPath(path), /invalid JSONPath/, path);
  }
});

test('JSONPath has unions, slices, escapes and lengths, and allows spaces in brackets', () => {
  const data = {
    n: [10, 11, 12, 13],
    'it\'s "é"': 1,
    é_$: { length: 9 },
    t: 'abc',
    '12a': 2,
    long: [...Array(30).keys()],
  };
  assertGives(
    (path) => compileJsonPath(path)(data).value,
    [
      ['$.n[ 0 , -1 ]', [10, 13]],
      ['$.n[-3:-1]', [11, 12]],
      ['$.n[::2]', [10, 12]],
      ['$.long[11:25:12]', [11, 23]],
      ['$.long[12]', 12],
      ['$.n.-1', 13],
      ['$.n.1a', undefined],
      ['$.n.a1', undefined],
      ['$[12a]', 2],
      ['$.é_$.*', [9]],
      [`$['it\\'s "é"']`, 1],
      [`$["it's \\"é\\""]`, 1],
      ['$.n.length', 4],
      ['$.t.length', 3],
      ['$.t.size', undefined],
      ['$.t[0]', undefined],
      ['$.t[*]', []],
      ['$.n[0].length', undefined],
      ['$..length', [9]],
      ['$..[3]', [13, 3]],
    ],
  );
});

test('a JSONPath filter orders only numbers with numbers and texts with texts', () => {
  const data = { limit: 2, list: [1, 2, 3, '2', 'b', null, false, true] };
  assertGives(
    (filter) => compileJsonPath(`$.list[?${filter}]`)(data).value,
    [
      ['@<2', [1]],
      ['@<=$.limit', [1, 2]],
      ['@>2', [3]],
      ['( @ >= 20e-1 )', [2, 3]],
      ['@ > -12.5', [1, 2, 3]],
      ["@ > 'a'", ['b']],
      ['"2" === @', ['2']],
      ['@!==1&&@!=2&&@<9', [3]],
      ['@==null||@==true', [null, true]],
      ['@ == 1 || @ == 2 && @ == 3', [1]],
      ['@ == 3 && !(@ == 1)', [3]],
      ['!@', [null, false]],
    ],
  );
  const lists = [{ a: [] }, { a: [0] }];
  assertGives(
    (path) => compileJsonPath(path)(lists).value,
    [
      ['$[?@.a[*]]', [{ a: [0] }]],
      ['$[?@.a]', lists],
    ],
  );
});

test('a malformed JSONPath says what was expected, and where', () => {
  assertGives(
    (path) => refusalOf(() => compileJsonPath(path)).replace('invalid JSONPath: expected ', ''),
    [
      ['a', '$ at "a"'],
      ['$a', '. or [ at "a"'],
      ['$.', 'a key at the end'],
      ['$[a b]', '] at " b]"'],
      ['$[?(@.a]', 'a comparison or ) at "]"'],
      ['$[?1]', 'a comparison at "]"'],
      ['$[?@ == x]', '@, a number, quoted text, true, false or null at "x]"'],
    ],
  );
});

test('an item may be named after any dotted tail of its list', () => {
  const data = { 'a.b': [...Array(12).keys()], 'x y': { z: 1 }, x_y: 2, nil: null };
  assertGives(
    (path, spelling) => followPath(data, path, spelling),
    [
      ['a.b.a.b11', 'exact', 11],
      ['a.b.b10', 'exact', 10],
      ['a.b[11]', 'exact', 11],
      ['a.b.B1', 'exact', undefined],
      ['a.b.B1', 'loose', 1],
      ['a.b.1x', 'exact', undefined],
      ['a.b[b1', 'exact', undefined],
      ['x_y', 'exact', 2],
      ['x_y.z', 'exact', 1],
      ['X_y.z', 'exact', undefined],
      ['NIL', 'loose', null],
      ['__Len__', 'exact', 4],
    ],
  );
});
