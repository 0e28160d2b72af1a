import assert from 'node:assert/strict';
import { test } from 'node:test';
import { builtinOperators } from '../../assertions/index.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { parseInstant } from '../../src/values/instant.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { ExactNumber } from '../../src/values/number.ts';
import { Project } from '../support/krait.ts';
import { assertGives } from '../support/table.ts';

/** What an operator says, on one line. `assertion` is its name without `Should`, and its arguments, with `|` between. */
function verdictOf(origin: string, value: unknown, assertion: string | [string, unknown], context = {}): string {
  const said = [];
  const tools = {
    warn: (text: string) => said.push(`warning: ${text}`),
    remember: (_, make) => make(),
    workdir: '.',
    ...context,
  };
  const [name, ...args] = typeof assertion === 'string' ? assertion.split('|') : assertion;
  const { check, checkValue, toArguments } = builtinOperators.get(`Should${name}`);
  const subject = { value, origin };
  const whole = (argument) =>
    checkValue ? checkValue(subject, argument, tools) : check(subject, toArguments(argument), tools);
  try {
    const {
      expected = 'holds',
      wanted,
      note,
      differences = [],
    } = (typeof assertion === 'string' ? check(subject, args, tools) : whole(args[0])) ?? {};
    return [expected, wanted !== undefined && `wanted ${formatJson(wanted)}`, note, ...differences, ...said]
      .filter(Boolean)
      .join('; ');
  } catch ({ message }) {
    return `refused: ${message}`;
  }
}

const ofData = (value, assertion) => verdictOf('data', value, assertion);
const needs = (needed: string, kind: string) => `this operator needs ${needed}, and the value is ${kind}`;
const TIME = 'a time such as 2030-01-31T12:00:00Z or "5 minutes ago"';
const NOON = '2020-05-04T12:00:00Z';

test('each operator on texts and numbers says what it expected', () =>
  assertGives(ofData, [
    ['a', 'Equal|b|c  ', 'b c; wanted "b c"'],
    [undefined, 'Equal|<nil>', 'holds'],
    ['a', 'NotEqual|a', 'anything but "a"'],
    ['a', 'NotEqual|b', 'holds'],
    ['', 'NotEqual', 'holds; warning: ShouldNotEqual has nothing to compare with, so it always holds'],
    [' a', 'EqualTrimSpace|b', 'b; wanted "b"'],
    [[], 'EqualTrimSpace|b', `b; ${needs('text', 'a list')}`],
    ['a', 'BeIn|b|c', 'one of "b", "c"'],
    [[], 'BeIn|', 'one of ""'],
    ['a ', 'NotBeIn|a|c', 'none of "a", "c"'],
    [1, 'BeGreaterThan|1', 'more than 1'],
    [2, 'BeGreaterThan|1', 'holds'],
    ['b', 'BeGreaterThan|a', 'holds'],
    [1, 'BeGreaterThanOrEqualTo|2', 'at least 2'],
    [1, 'BeLessThan|1', 'less than 1'],
    [1, 'BeLessThanOrEqualTo|0', 'at most 0'],
    [1, 'BeLessThanOrEqualTo|x', 'at most x; the two cannot be put in order'],
    [[], 'BeLessThan|1', 'less than 1; the two cannot be put in order'],
    [0, 'BeBetween|1|2', 'between 1 and 2, both excluded'],
    [0, 'BeBetweenOrEqual|1|2', 'between 1 and 2, both included'],
    [3, 'BeBetweenOrEqual|1|2', 'between 1 and 2, both included'],
    [2, 'NotBeBetweenOrEqual|1|2', 'not between 1 and 2, both included'],
    [0, 'AlmostEqual|2|1', 'at most 1 from 2'],
    [2, 'NotAlmostEqual|2|1', 'at least 1 from 2'],
    [1, 'NotAlmostEqual|2|1', 'holds'],
    [[], 'AlmostEqual|2|1', `at most 1 from 2; ${needs('a number', 'a list')}`],
    [1, 'AlmostEqual|x|1', 'refused: "x" is not a number'],
    [1, 'AlmostEqual|1|y', 'refused: "y" is not a number'],
    ['ab', 'StartWith|b', 'text that starts with "b"'],
    ['ab', 'NotStartWith|a', 'text that does not start with "a"'],
    ['ab', 'EndWith|a', 'text that ends with "a"'],
    ['ab', 'NotEndWith|b', 'text that does not end with "b"'],
    [{}, 'ContainSubstring| a|b ', `text that contains "a b"; ${needs('text', 'a mapping')}`],
    ['ab', 'ContainSubstring|a', 'holds'],
    ['ab', 'NotContainSubstring', 'text that does not contain ""'],
    [[], 'MatchRegex|.*', `text that matches .*; ${needs('text', 'a list')}`],
    [404, 'MatchStatus|2XX|304', 'the status 2XX or 304'],
    [204, 'MatchStatus|304|2Xx', 'holds'],
    [2000, 'MatchStatus|200', 'the status 200'],
    [200, 'MatchStatus|2000', 'refused: "2000" is not a status such as 304 or 2xx'],
  ]));

test('each operator on lists and mappings says what it expected', () =>
  assertGives(ofData, [
    [[1], 'Contain|2', 'a list that holds "2"'],
    [1, 'Contain|2', 'a list that holds "2"'],
    ['a', 'Contain|a', 'holds'],
    [[1], 'NotContain|1', 'a list that does not hold "1"'],
    [1, 'NotContain|2', `a list that does not hold "2"; ${needs('a list', 'a number')}`],
    [1, 'ContainKey|a', `a mapping with the key "a"; ${needs('a mapping', 'a number')}`],
    ['{"a":1}', 'NotContainKey|a', 'a mapping without the key "a"'],
    [[1], 'HaveLength|2.00', 'a length of 2; its length is 1'],
    [[1], 'HaveLength|1.01', 'refused: "1.01" is not a length'],
    [new Bytes(Buffer.from('a')), 'HaveLength|1', 'holds'],
    [true, 'HaveLength|1', 'refused: "true" is not a length'],
    [[1], 'JSONEqual|[2]', '[2]; wanted [2]'],
    [[1], 'JSONEqual|[', '[; the argument is not valid JSON'],
    ['a', 'JSONEqual|null', 'null; wanted "null"'],
    ['', 'JSONEqual|a', 'a; wanted "a"'],
    [null, 'JSONEqual|', 'holds'],
    [[1], 'NotJSONEqual|[1]', 'anything but [1]'],
    [[1], 'NotJSONEqual|[2]', 'holds'],
    ['a', 'NotJSONEqual|b', 'holds'],
    [[false], 'JSONContain|true', 'a list that holds true'],
    [1, 'NotJSONContain|1', `a list that does not hold 1; ${needs('a list', 'a number')}`],
    [[{}], 'JSONContainWithKey|a|1', 'a list in which some item has "a" equal to 1'],
    [[1], 'NotJSONContainWithKey|a|1', 'a list in which no item has "a" equal to 1; every item must be a mapping'],
    [1, 'JSONContainAllWithKey|a|1', `a list in which every item has "a" equal to 1; ${needs('a list', 'a number')}`],
    [[{ a: 1 }, {}], 'JSONContainAllWithKey|a|1', 'holds'],
    [{ a: 1 }, 'MatchJSON|{"a":|2}', 'a match for {"a":2}; a: expected 2, got 1'],
    ['[1]', 'MatchJSON|[1]', 'holds'],
    [1, 'MatchJSON|{', 'refused: the argument is not valid JSON'],
    [undefined, 'MatchSchema|{"type":"null"}', 'a value that fits the schema'],
    [
      { 'a/~': [1] },
      'MatchSchema|{"additionalProperties":|{"items":{"enum":[2]}}}',
      'a value that fits the schema; a/~[0]: must be one of [2], got 1',
    ],
    [
      { a1: { '1a': { b: 1 } } },
      ['MatchSchema', { properties: { a1: { properties: { '1a': { additionalProperties: false } } } } }],
      'a value that fits the schema; a1.1a: must NOT have additional properties "b"',
    ],
  ]));

test('each operator on presence and time says what it expected', () =>
  assertGives(ofData, [
    [undefined, 'Exist', 'a value at this path'],
    [null, 'NotExist', 'nothing at this path'],
    [0, 'BeNil', 'null, or nothing at this path'],
    [null, 'NotBeNil', 'a value other than null'],
    [0, 'BeEmpty', 'an empty value'],
    [[], 'NotBeEmpty', 'a value that is not empty'],
    [0, 'BeBlank', 'empty text'],
    [[], 'NotBeBlank', 'text that is not empty'],
    [1, 'BeZeroValue', 'a zero value'],
    [null, 'BeZeroValue', 'holds'],
    [{}, 'BeArray', 'a list'],
    [[], 'BeMap', 'a mapping'],
    [0, 'BeTrue', 'true'],
    [new ExactNumber('2.00'), 'BeTrue', 'holds'],
    [1.01, 'BeTrue', `true; ${needs('true or false', 'a number')}`],
    [undefined, 'BeFalse', 'holds'],
    [NOON, `HappenBefore|${NOON}`, `a time before ${NOON}`],
    [NOON, `HappenAfter|${NOON}`, `a time after ${NOON}`],
    ['now', `HappenOnOrBefore|${NOON}`, `a time at or before ${NOON}`],
    [NOON, 'HappenOnOrAfter|now', 'a time at or after now'],
    ['now', `HappenBetween|${NOON}|now`, `a time between ${NOON} and now`],
    [[], 'TimeEqual|now', `the same time as now; the value is not ${TIME}`],
    [NOON, 'TimeEqual|soon', `refused: "soon" is not ${TIME}`],
  ]));

test('a verdict depends on where the value comes from, as in Venom', () =>
  assertGives(verdictOf, [
    ['measure', 200, 'Equal|200.0', 'holds'],
    ['measure', 200, 'NotBeIn|1|2OO', '1 2OO; the value is a number, and "2OO" is not'],
    ['measure', 200, 'HaveLength|3', `a length of 3; ${needs('a list, a mapping or text', 'a number')}`],
    ['measure', 2 ** 53, 'NotEqual|9007199254740993', 'holds'],
    ['measure', 0.5, 'BeTrue', 'holds'],
    ['measure', 0, 'BeFalse', 'holds'],
    ['data', 200, 'HaveLength|3', 'holds'],
    ['variable', true, 'HaveLength|4', 'holds'],
    ['variable', true, 'Equal|True', 'True; wanted "True"'],
    ['variable', false, 'BeZeroValue', 'a zero value'],
    ['variable', 2, 'BeTrue', `true; ${needs('true or false', 'a number')}`],
    ['variable', [1, 2], 'Equal|[1,2]', 'holds'],
    ['variable', [1, 2], 'StartWith|[1', 'holds'],
    ['variable', [1], 'JSONEqual|[1.0]', 'holds'],
    ['variable', undefined, 'JSONEqual|null', 'null; wanted "null"'],
  ]));

test('the structured form hands its value on whole', () =>
  assertGives(ofData, [
    [1, ['Equal', '1'], 'holds'],
    ['a', ['Equal', 'a '], '"a "; wanted "a "'],
    [undefined, ['Equal', ''], '""; wanted ""; the value is absent, and the argument text'],
    [[1], ['Equal', '[1]'], '"[1]"; wanted "[1]"; the value is a list, and the argument text'],
    ['[1.0]', ['Equal', [1]], 'holds'],
    [1, ['NotEqual', '1'], 'anything but "1"'],
    [1, ['NotJSONEqual', '1'], 'holds'],
    ['[1]', ['JSONEqual', '[1]'], 'holds'],
    ['[1]', ['MatchJSON', '[1]'], 'holds'],
    [2, ['BeBetween', [1, 3]], 'holds'],
    [2, ['BeIn', 2], 'holds'],
    [200, ['MatchStatus', [304, '2xx']], 'holds'],
    [[[1]], ['JSONContain', [1]], 'holds'],
    [1, ['BeIn', [1, [2]]], 'refused: takes no list or mapping here; ShouldMatchJSON and the JSON operators do'],
  ]));

test('a snapshot forgives only what git or an editor does to a file', () => {
  const { folder } = new Project({ text: 'a\r\nb\r\n', json: '{"a":1.0}', 'folder/x': '' });
  const bytes = (text: string) => new Bytes(Buffer.from(text));
  assertGives(
    (value, name) =>
      verdictOf('data', value, `MatchSnapshot|${name}`, { workdir: folder }).replace(`the snapshot ${name}; `, ''),
    [
      ['a\nb', 'text', 'holds'],
      ['a\nb\n', 'text', 'holds'],
      ['a\r\nb\r\n', 'text', 'holds'],
      ['a\r\nb\n', 'text', 'wanted "a\\r\\nb\\r\\n"'],
      ['', 'text', 'wanted "a\\nb"; warning: the value is empty; for a binary response, use result.bodybytes'],
      [{ a: 1 }, 'json', 'holds'],
      [{ a: 2 }, 'json', 'wanted {"a":1.0}'],
      [{ a: 1 }, 'text', 'the snapshot is not valid JSON'],
      [bytes('ab'), 'text', 'the snapshot has 6 bytes, and the first difference is at offset 1'],
      [bytes('a\r\nb\r\nc'), 'text', 'the snapshot has 6 bytes, and the first difference is at offset 6'],
      [undefined, 'text', 'there is no value to compare or to store'],
      ['a', 'folder', 'refused: cannot read folder: it is a folder'],
    ],
  );
});

test('a time is RFC 3339 to the nanosecond, or a whole English phrase', () => {
  const wednesday = (day = 6, hour = 15, minute = 0) => new Date(2020, 4, day, hour, minute);
  const instantOf = (text: string) => parseInstant(text, wednesday());
  const at = (...parts: number[]) => BigInt(wednesday(...parts).getTime()) * 1_000_000n;
  assertGives(instantOf, [
    ['1970-01-01T01:00:00,1234567891+01:00', 123_456_789n],
    ['1970-01-01T00:00:00.5Z', 500_000_000n],
    [' 2 Hours ago ', at(6, 13)],
    ['monday', at(4, 0)],
    ['friday', at(1, 0)],
    ['tomorrow', at(7, 0)],
    ['yesterday at 10:30', at(5, 10, 30)],
    ['in 2 days', at(8)],
    ['2 days from now', at(8)],
  ]);
  for (const text of ['2020-13-01T00:00:00Z', `x${NOON}`, `${NOON}x`, '5/4/2020', 'not today', 'today!']) {
    assert.equal(instantOf(text), undefined, text);
  }
});
