import assert from 'node:assert/strict';
import { test } from 'node:test';
import { didYouMean, nearestName } from '../../src/support/suggest.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { flatten } from '../../src/values/flatten.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { ExactNumber } from '../../src/values/number.ts';
import {
  encodeQueryText,
  parseBoolean,
  quoteForShell,
  quoteOnOneLine,
  toGoText,
  toText,
} from '../../src/values/text.ts';
import { formatYaml } from '../../src/values/yaml/format.ts';
import { assertGives } from '../support/table.ts';

const BYTES = new Bytes(Buffer.from('hi'));

test("a value has a template's text and Go's", () => {
  assertGives(toText, [
    [null, ''],
    [undefined, ''],
    [false, 'false'],
    [BYTES, 'aGk='],
    [{ b: '<&>\u2028', a: [] }, '{"a":[],"b":"\\u003c\\u0026\\u003e\\u2028"}'],
  ]);
  assertGives(toGoText, [
    [null, '<nil>'],
    [[1, [2, null]], '[1 [2 <nil>]]'],
    [{ b: 1, c: 3, a: { x: 2 } }, 'map[a:map[x:2] b:1 c:3]'],
  ]);
});

test('JSON and YAML are printed with exact numbers, and bytes as base64', () => {
  const value = { b: [new ExactNumber('1.50'), {}], a: BYTES };
  assert.equal(formatJson(value, { indent: ' ' }), '{\n "b": [\n  1.50,\n  {}\n ],\n "a": "aGk="\n}');
  assert.equal(formatJson(value, { sortKeys: true }), '{"a":"aGk=","b":[1.50,{}]}');
  assert.equal(formatYaml(value), 'b:\n  - 1.50\n  - {}\na: aGk=\n');
});

test('YAML is printed without aliases or folding, and safe for readers of 1.1', () => {
  const [shared, long] = [['yes'], 'word '.repeat(30).trim()];
  assert.equal(formatYaml({ a: shared, b: shared, long }), `a:\n  - "yes"\nb:\n  - "yes"\nlong: ${long}\n`);
});

test('true and false have six spellings each', () => {
  for (const text of ['1', 't', 'T', 'true', 'True', 'TRUE']) assert.equal(parseBoolean(text), true, text);
  for (const text of ['0', 'f', 'F', 'false', 'False', 'FALSE']) assert.equal(parseBoolean(text), false, text);
  for (const text of ['', 'yes', 'tRUE', '11', '00', 'untrue', 'falsely'])
    assert.equal(parseBoolean(text), undefined, text);
});

test('text is quoted for a query and for a shell', () => {
  assert.equal(encodeQueryText('a b~é+'), 'a+b~%C3%A9%2B');
  assertGives(quoteForShell, [
    ['a/b-1', 'a/b-1'],
    ['', "''"],
    ["it's", `'it'\\''s'`],
    ['a;b', "'a;b'"],
  ]);
  assertGives(quoteOnOneLine, [
    ['a b', "'a b'"],
    ['a\\\n\r\t\x01\u200b', `"$(printf %b 'a\\\\\\n\\r\\t\\0001\\0342\\0200\\0213')"`],
    ['a\n\n', `"$(printf %b a)\${IFS#??}\${IFS#??}"`],
  ]);
});

test('a value is flattened to the paths that Venom has, down to a given depth', () => {
  const pathsOf = (depth?: number) =>
    flatten({ 'a b': [{ c: 1 }] }, depth).map(([path, value]) => `${path}=${toText(value)}`);
  const top = ['a_b=[{"c":1}]', 'a_b.__Len__=1', 'a_b.__Type__=Array', 'a_b.a_b0={"c":1}'];
  assert.deepEqual(pathsOf(2), top);
  assert.deepEqual(pathsOf(), [...top, 'a_b.a_b0.__Len__=1', 'a_b.a_b0.__Type__=Map', 'a_b.a_b0.c=1']);
});

test('a longer name may have more slips, and the nearest candidate wins', () => {
  assertGives(nearestName, [
    ['ab', ['ac'], undefined],
    ['ab', ['AB'], 'AB'],
    ['ulr', ['url'], 'url'],
    ['url', ['url'], undefined],
    ['url', ['urls'], 'urls'],
    ['abcdef', ['abcdxy'], undefined],
    ['abcdefg', ['abcdexy'], 'abcdexy'],
    ['abcdefg', ['abcdexy', 'abcdefx', 'abcdefy'], 'abcdefx'],
    ['abcdefghijklmnop', ['abcdefghijklwxyz'], undefined],
    ['abcd', ['dcba'], undefined],
  ]);
  assertGives(didYouMean, [
    ['ulr', ['url'], 'did you mean "url"?'],
    ['x', ['url'], undefined],
  ]);
});
