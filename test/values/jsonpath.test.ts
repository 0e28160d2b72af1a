import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { compileJsonPath } from '../../src/values/jsonpath/query.ts';
import { assertGives, refusalOf } from '../support/table.ts';

const SHOP = {
  users: [
    { id: 1, name: 'Ada', state: 'banned', roles: ['admin', 'dev'], address: { city: 'Oslo' }, line1: 'a' },
    { id: 2, name: 'Bo😀', state: null, roles: [], 'nick name': 'b' },
  ],
  byId: { 1234: 'x' },
  digits: [0, 1, 2, 3, 4],
  mixed: [null, 1, {}],
  none: [],
  nil: null,
  blank: '',
  total: 2,
};
const lookUp = (path: string, root = SHOP) => compileJsonPath(path)(root);
const valueAt = (path: string, root?) => lookUp(path, root).value;

test('slices go both ways, and stop at the ends', () => {
  assertGives(
    (slice) => valueAt(`$.digits[${slice}]`).join(''),
    [
      [':0', ''],
      ['1:4:2', '13'],
      ['::-1', '43210'],
      ['3 : 0 : -2', '31'],
      ['-2:-99:-1', '3210'],
      ['99:2:-1', '43'],
      ['::0', ''],
      ['3:,0', '340'],
    ],
  );
});

test('filters have the functions of RFC 9535', () => {
  assertGives(
    (filter) => valueAt(`$.users[?${filter}].id`),
    [
      ['length(@.roles) == 2', [1]],
      ['length(@.name) == 3', [1, 2]],
      ['length(@.id) >= 0', []],
      ['count(@.roles[*]) == 0', [2]],
      ["value(@..city) == 'Oslo'", [1]],
      ["value(@.roles[*]) == 'admin'", []],
      ["match(@.name, 'A|Bo.')", [2]],
      ["search(@.name, 'd')", [1]],
      ["!search(@.state, '')", [2]],
      ["@.roles[?@ == 'admin']", [1]],
      ['@.state <= null', [2]],
    ],
  );
  assert.deepEqual(valueAt("$[?match(@, 'a.b')]", ['a\rb', 'a\nb', 'a-b', 'a-b\n']), ['a-b']);
  assert.deepEqual(valueAt('$[?match(@, @)]', ['a)(b', '(', 'ab']), ['ab']);
});

test('keys keep their order, and numbers their digits', () => {
  const root = parseJson('{"b":9007199254740993,"2":9007199254740992,"1":1.50}');
  assertGives(
    (path) => formatJson(valueAt(path, root)),
    [
      ['$.*', '[9007199254740993,9007199254740992,1.50]'],
      ['$..*', '[9007199254740993,9007199254740992,1.50]'],
      ['$[?@ > 9007199254740992]', '[9007199254740993]'],
      ['$[?@ == 15e-1]', '[1.50]'],
    ],
  );
});

test('quoted names have escapes, and any other backslash is itself', () => {
  const root = { 'a\tb': 1, '😀': 2, 'App\\Model': 3, '/': 4 };
  const paths = ["$['a\\tb']", '$["\\ud83d\\uDE00"]', '$.😀', "$['App\\Model']", "$['App\\\\Model']", "$ ['\\/']"];
  assert.deepEqual(
    paths.map((path) => valueAt(path, root)),
    [1, 2, 2, 3, 3, 4],
  );
});

test('digits and length are read loosely, except in the brackets of a filter', () => {
  assertGives(valueAt, [
    ['$.byId[1234]', 'x'],
    ["$.digits['1']", 1],
    ['$.users.[0].id', 1],
    ['$.users[?@.roles.length > 0].id', [1]],
    ['$.users[?@.roles.0].id', [1]],
    ["$.users[?@.roles['0']].id", []],
    ['$[?@[1234]]', []],
  ]);
});

test('^ gives the parent of a match, and ~ its key', () => {
  assertGives(valueAt, [
    ['$.users[1].*~', ['id', 'name', 'state', 'roles', 'nick name']],
    ['$.users[?@.id == 2]~', [1]],
    ['$.users[?@.id == 1]~', [0]],
    ['$..city^', [{ city: 'Oslo' }]],
    ["$.users[*].roles[?@ == 'dev']^^", [SHOP.users[0]]],
    ["$.users[*]['nick name']^~", [1]],
    ['$.users[-1].id~', 'id'],
    ['$..nope~', []],
  ]);
  assert.deepEqual(valueAt("$['a;b]']~", { 'a;b]': 0 }), 'a;b]');
  assert.equal(lookUp('$.users.length~').ending, 'impossible');
});

test('a path that could only match nothing is refused, with what to write', () => {
  for (const [path, message] of [
    ["$[?@.roles[*] == 'admin']", "[?@.roles[?@ == 'admin']]"],
    ['$[?1 == $..a]', 'several values'],
    ['$[?length(@.*) == 1]', 'several values'],
    ['$[?length(@.a)]', 'compare it, as in length(@.tags) > 0'],
    ["$[?match(@, 'a') == true]", 'write it alone'],
    ['$[?match(@)]', 'takes two arguments'],
    ['$[?count(1) == 1]', 'takes a path'],
    ["$[?search(@, '(')]", 'invalid regular expression'],
    ['$[?lenght(@) == 1]', 'did you mean "length"?'],
    ['$[9007199254740992]', 'too large'],
    ["$['\\u12']", 'four hexadecimal digits'],
    ["$['\\ud800']", 'surrogate'],
    ["$['\u0001']", 'control character'],
    ['$..a^^', 'goes back past'],
    ['$.a..b^^', 'goes back past'],
    ['$[1:]~', 'a slice'],
    ['$.a^.b', 'nothing after ^'],
  ]) {
    assert.ok(refusalOf(() => compileJsonPath(path))?.includes(message), path);
  }
});

test('a lookup says how it ended, and why', () => {
  assertGives(
    (path) => `${lookUp(path).ending}: ${lookUp(path).reason}`,
    [
      ['$.nil', 'value: undefined'],
      ['$.users[0].token', 'last-missing: $.users[0] has no key "token"'],
      ['$.error.code', 'key-missing: $ has no key "error"'],
      ['$.users.5', 'last-missing: $.users has no item 5'],
      ['$.none[0].id', 'item-missing: $.none is an empty list'],
      ['$.users.id', 'impossible: $.users is a list, which has no keys'],
      ['$[0]', 'impossible: $ is a mapping, which has no items'],
      ['$.byId[7]', 'last-missing: $.byId has no key "7"'],
      ['$.orders[*]', 'key-missing: $ has no key "orders"'],
      ['$.users[?@.id == 3].name', 'last-missing: nothing in $.users matches [?@.id == 3]'],
      ['$.none[*].id', 'last-missing: $.none is a list with nothing in it'],
      ['$..token', 'last-missing: nothing in $ matches ..token'],
      ['$.nil[*]', 'key-missing: $.nil is null'],
      ['$.blank..a', 'key-missing: $.blank is empty'],
      ['$.total[?@]', 'impossible: $.total is a number, which has no items'],
      ['$.byId[1:]', 'impossible: $.byId is a mapping, which has no items'],
      ['$.mixed[*].a', 'last-missing: none of the 3 matches of $.mixed[*] has .a'],
      ['$.mixed[:2].a', 'key-missing: none of the 2 matches of $.mixed[:2] has .a'],
      ['$.digits[*].a', 'impossible: none of the 5 matches of $.digits[*] has .a'],
      ['$.users[*].roles[2].a', 'item-missing: none of the 2 matches of $.users[*].roles has [2]'],
    ],
  );
  assert.deepEqual(lookUp("$['byId'].a.b").reached, { path: "$['byId']", value: SHOP.byId });
  assert.deepEqual(valueAt('$.orders[*]'), []);
});

test('a near miss is the whole path, and only for a key that is nowhere', () => {
  assertGives(
    (path) => lookUp(path).nearMiss,
    [
      ['$.usres[0].id', '$.users[0].id'],
      ['$..ctiy', '$..city'],
      ['$.users[*]["nmae"]', "$.users[*]['name']"],
      ['$.users[1].nick_name', "$.users[1]['nick name']"],
      ['$..nickname', "$..['nick name']"],
      ["$.users[?@.stat != 'x'].id", "$.users[?@.state != 'x'].id"],
      ["$..[?match(@.address.citi, 'O')]", "$..[?match(@.address.city, 'O')]"],
      ['$.users[?@.id == $.totl]', '$.users[?@.id == $.total]'],
      ['$[?@[?@.rolse]]', '$[?@[?@.roles]]'],
      ['$.users[?@.stat || @.state]', undefined],
      ['$.users[0].line2', undefined],
      ['$.byId.1235', undefined],
      ['$..token', undefined],
    ],
  );
  const both = [{ roles: 1 }, { role: null }];
  for (const path of ['$[?@.role]', '$[*].role', '$..role', '$[*].role.x']) {
    assert.equal(lookUp(path, both).nearMiss, undefined, path);
  }
});

test('a path tells the key with which it starts', () => {
  assert.deepEqual(
    ['$.a[*]', "$['a b']", '$', '$..a', '$[0]', '$[a,b]'].map((path) => compileJsonPath(path).firstName),
    ['a', 'a b', undefined, undefined, undefined, undefined],
  );
});
