import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SourceFile } from '../../src/diagnostics/source.ts';
import { SeededRandom } from '../../src/support/seeded-random.ts';
import { compileTemplate } from '../../src/template/compile.ts';
import { venomHelpers as helpers } from '../../src/template/helpers/index.ts';
import { followPath } from '../../src/values/path.ts';

const VARIABLES = { word: 'tea', phrase: 'hello big World', empty: '', count: 42, list: ['a', 'b'], user: { id: 7 } };

function render(text: string) {
  const context = {
    lookup: (path) => followPath(VARIABLES, path, 'exact'),
    adviseOn: () => undefined,
    whyOutOfReach: () => undefined,
    surroundingsOf: () => ({ random: new SeededRandom({ value: 1, isUsed: false }), workdir: '.' }),
    hasForeignTemplates: false,
    warn: () => {},
  };
  const template = compileTemplate(text, new SourceFile('t', text).spanOf(0, text.length), 'file', helpers);
  return template ? template(context) : text;
}

const OUTPUTS: [string, string | RegExp][] = [
  ['upper "é ß"', 'É ß'],
  ['lower .phrase', 'hello big world'],
  ['title .phrase', 'Hello Big World'],
  ['untitle "Big World"', 'big world'],
  ['swapcase "aB"', 'Ab'],
  ['snakecase "HTTPServer firstName"', 'http_server_first_name'],
  ['camelcase "first_name"', 'FirstName'],
  ['abbrev 8 .phrase', 'hello...'],
  ['abbrevboth 6 9 .phrase', '...big...'],
  ['trunc 5 .phrase', 'hello'],
  ['substr 6 9 .phrase', 'big'],
  ['trim " a "', 'a'],
  ['trimAll "$-" "$-5-$"', '5'],
  ['trimall "a" "aaa"', ''],
  ['trimPrefix "te" .word', 'a'],
  ['trimSuffix "ea" .word', 't'],
  ['nospace .phrase', 'hellobigWorld'],
  ['initials .phrase', 'hbW'],
  ['repeat 2 .word', 'teatea'],
  ['replace "e" "$&" .word', 't$&a'],
  ['indent 2 "a\\nb"', '  a\n  b'],
  ['nindent 1 .word', '\n tea'],
  ['plural "cup" "cups" 2', 'cups'],
  ['escape "a_b/c.d"', 'a-b-c-d'],
  ['dirname "a/b/c.txt"', 'a/b'],
  ['basename "a/b/c.txt"', 'c.txt'],
  ['toString .count', '42'],
  ['quote "a\\"b\\n"', '"a\\"b\\n"'],
  ['squote .word', "'tea'"],
  ['stringQuote "a\\"b"', 'a\\"b'],
  ['toJSON "a<b"', '"a\\u003cb"'],
  ['toPrettyJSON .word', '"tea"'],
  ['b64enc .word', 'dGVh'],
  ['b64dec "dGVh"', 'tea'],
  ['urlencode "a b&é"', 'a+b%26%C3%A9'],
  ['default "x" .absent', 'x'],
  ['default "x" .word', 'tea'],
  ['coalesce .empty .word "x"', 'tea'],
  ['empty .empty', 'true'],
  ['ternary "y" "n" .absent', 'n'],
  ['add 1 .count 9007199254740993', '9007199254741036'],
  ['sub .count 50', '-8'],
  ['mul .count 2', '84'],
  ['div .count 5', '8'],
  ['mod .count 5', '2'],
  ['randAlpha 40', /^[a-zA-Z]{40}$/],
  ['randAlphaNum 40', /^[a-zA-Z\d]{40}$/],
  ['randNumeric 40', /^\d{40}$/],
  ['randASCII 40', /^[ -~]{40}$/],
  ['shuffle "ab"', /^(?:ab|ba)$/],
  ['(and .word .empty)', ''],
  ['(or .empty .word)', 'tea'],
  ['(not .word)', 'false'],
  ['(eq .word "pot" "tea")', 'true'],
  ['(ne .word "tea")', 'false'],
  ['(lt .count 100)', 'true'],
  ['(le .count 42)', 'true'],
  ['(gt .count 42)', 'false'],
  ['(ge .word "pot")', 'true'],
  ['(len .list)', '2'],
  ['(index .user "id")', '7'],
  ['(slice .word 1)', 'ea'],
  ['(print 1 2 .word)', '1 2tea'],
  ['(println .word 1)', 'tea 1\n'],
  ['(printf "%04d %.1f %q" .count 1.26 .word)', '0042 1.3 "tea"'],
  ['(urlquery "a b")', 'a+b'],
  ['(html "<a>")', '&lt;a&gt;'],
  ['(js "a=b")', 'a\\u003Db'],
];

test('every helper gives its output', () => {
  for (const [action, wanted] of OUTPUTS) {
    if (wanted instanceof RegExp) assert.match(render(`{{${action}}}`), wanted);
    else assert.equal(render(`{{${action}}}`), wanted, action);
  }
  const tried = new Set(OUTPUTS.map(([action]) => /\w+/.exec(action)[0]));
  assert.deepEqual([...tried].sort(), [...helpers.keys()].sort());
});

test('pipelines and parentheses combine', () => {
  assert.equal(render('{{ .phrase | trunc 5 | upper }}, {{add (mul 2 3) (sub 5 1)}}'), 'HELLO, 10');
  assert.equal(render('{{eq .word "tea" | ternary "yes" "no"}}'), 'yes');
  assert.equal(render('{{.list}} {{.user}} {{.list.list1}}'), '["a","b"] {"id":7} b');
});

test("another program's templates stay as written", () => {
  const foreign = ['{{.absent}}', '{{ .absent | upper }}', '{{now}}', '{{len .word}}', '{{- .word -}}', '{{if .word}}'];
  for (const text of [...foreign, '$' + '{{ a.b }}', '{{', '{{}}', '{"a":{"b":1}}']) assert.equal(render(text), text);
});

test('a helper that cannot do its work says why', () => {
  const causes = {
    'div 1 0': 'div: division by zero',
    'b64dec "a"': 'b64dec: the text is not base64',
    'trunc .word .word': 'trunc: expected a whole number, got "tea"',
    'substr 1 9 .word': 'substr: 1 to 9 is not within a text of length 3',
    'upper .word .word': 'upper: takes 1 argument, got 2',
  };
  for (const [action, cause] of Object.entries(causes)) {
    assert.throws(
      () => render(`{{${action}}}`),
      (error) => error.diagnostics[0].message === cause,
    );
  }
});
