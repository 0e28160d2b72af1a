import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hasProperties } from '../../src/support/properties.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { isJsonEqual } from '../../src/values/equal.ts';
import { embeddingJson, enterKey, withEmbeddedJsonParsed } from '../../src/values/json/embedded.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { ExactNumber } from '../../src/values/number.ts';
import { fromPlain, toExactPlain, toPlain } from '../../src/values/plain.ts';
import { describeKind, entriesOf, mappingOf, setKey } from '../../src/values/value.ts';
import { assertGives } from '../support/table.ts';

const bytesOf = (text: string) => new Bytes(Buffer.from(text));

test('JavaScript gets numbers, or bigints where it asks for exact integers', () => {
  const value = parseJson('{"a":[1.50,-9007199254740993,0.10000000000000000001,12345678901234567.0]}');
  assert.deepEqual(toPlain(value), { a: [1.5, -(2 ** 53), 0.1, 12_345_678_901_234_568] });
  assert.deepEqual(toExactPlain(value), { a: [1.5, -9_007_199_254_740_993n, 0.1, 12_345_678_901_234_568] });
  assert.deepEqual(toPlain(bytesOf('hi')), Buffer.from('hi'));
});

test('what JavaScript gives becomes data', () => {
  assertGives(
    (data) => formatJson(fromPlain(data)),
    [
      [['a', true, 1, Number.NaN, 2n ** 64n, null, () => {}], '["a",true,1,null,18446744073709551616,null,null]'],
      [
        new Map([
          [2, new Set([1])],
          [1, Buffer.from('hi')],
        ]),
        '{"2":[1],"1":"aGk="}',
      ],
      [{ at: new Date(0), gone: undefined, toJSON: 1 }, '{"at":"1970-01-01T00:00:00.000Z","toJSON":1}'],
    ],
  );
  const loop = { inner: [] };
  loop.inner.push(loop);
  assert.throws(() => fromPlain(loop), /the value holds itself/);
  assertGives(hasProperties, [
    [{}, true],
    [Map, true],
    [null, false],
    ['a', false],
  ]);
});

test('a mapping keeps its keys in written order, whatever they are', () => {
  for (const digit of ['0', '9']) {
    const mapping = mappingOf([
      ['b', 1],
      [digit, 2],
      ['__proto__', 3],
      ['b', 4],
    ]);
    setKey(mapping, '__proto__', 5);
    assert.deepEqual(entriesOf(mapping), [
      ['b', 4],
      [digit, 2],
      ['__proto__', 5],
    ]);
  }
});

test('each kind of value has a name', () => {
  const values = [undefined, null, '', false, 0, new ExactNumber('1.0'), bytesOf(''), [], {}];
  assert.equal(values.map(describeKind).join(), 'absent,null,text,a boolean,a number,a number,bytes,a list,a mapping');
});

test('values of different kinds or sizes are not equal', () => {
  assertGives(isJsonEqual, [
    [bytesOf('a'), bytesOf('a'), true],
    [bytesOf('a'), bytesOf('b'), false],
    [bytesOf('a'), 'YQ==', false],
    ['YQ==', bytesOf('a'), false],
    [[1], [1, 2], false],
    [[1, 2], [1, 3], false],
    [['a'], 'a', false],
    [{ a: 1 }, { a: 1, b: 2 }, false],
    [{ a: 1, b: 2 }, { a: 1, b: 3 }, false],
    [{}, [], false],
    [[], {}, false],
  ]);
});

test('JSON text is entered only where a step has marked it', () => {
  const row = { list: '[1]', number: '1', count: 2 };
  assert.deepEqual([enterKey(row, 'list'), withEmbeddedJsonParsed(row).list], ['[1]', '[1]']);
  assert.deepEqual(withEmbeddedJsonParsed({ rows: [embeddingJson(row)] }), {
    rows: [{ list: [1], number: '1', count: 2 }],
  });
});
