import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileJsonPath } from '../../src/values/jsonpath/query.ts';
import { followPath } from '../../src/values/path.ts';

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
const query = (path: string) => compileJsonPath(path)(DATA);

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
