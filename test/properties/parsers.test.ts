import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseDsn as parseMysqlDsn } from '../../executors/sql/mysql/dsn.ts';
import { parseDsn as parseOracleDsn } from '../../executors/sql/oracle/dsn.ts';
import { keywordsOf } from '../../executors/sql/postgres/dsn.ts';
import { InputError } from '../../src/contract/executor.ts';
import { DiagnosticError } from '../../src/diagnostics/diagnostic.ts';
import { SourceFile } from '../../src/diagnostics/source.ts';
import { splitAssertion } from '../../src/suite/compile/words.ts';
import { compileTemplate } from '../../src/template/compile.ts';
import { venomHelpers } from '../../src/template/helpers/index.ts';
import { parseTemplate } from '../../src/template/syntax.ts';
import { CsvError, parseCsv } from '../../src/values/csv.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { compileJsonPath } from '../../src/values/jsonpath/query.ts';
import { followPath } from '../../src/values/path.ts';
import { Mask } from '../../src/values/yaml/mask.ts';
import { parseYaml } from '../../src/values/yaml/parse.ts';
import { fuzzing, textsOf } from '../support/fuzz.ts';

const OPTIONS = fuzzing(3000);
const holdsFor = (arbitrary, check) =>
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    OPTIONS,
  );

/** Any other error is a crash. */
function unlessRefusedWith(Refusal, work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}

const TEMPLATE_PIECES = [
  '{{',
  '}}',
  '{{.a}}',
  '{{-',
  '-}}',
  ' ',
  '.a',
  '.b.c',
  '|',
  '(',
  ')',
  'upper',
  '1',
  '/*',
  '*/',
];
const QUOTING = ['"', "'", '`', '\\', '\n'];
const templates = textsOf([...TEMPLATE_PIECES, ...QUOTING]);
const yamlTexts = textsOf([
  ...TEMPLATE_PIECES,
  ...QUOTING,
  'k: ',
  '- ',
  '\n  ',
  '[',
  ']',
  '{',
  '}',
  ',',
  '#',
  '&x ',
  '*x',
]);

test('masking keeps every position, and unmasking undoes it', () =>
  holdsFor(yamlTexts, (text) => {
    const mask = Mask.for(text);
    const masked = mask.hideTemplates(text);
    assert.equal(masked.length, text.length);
    assert.equal(mask.restore(masked), text);
  }));

test('any text is YAML, or has an error inside it', () =>
  holdsFor(yamlTexts, (text) => {
    const { root, problems } = parseYaml(text, 'file');
    assert.equal(
      root === undefined,
      problems.some(({ severity }) => severity === 'error'),
    );
    for (const { start } of problems) assert.ok(start >= 0 && start <= text.length);
  }));

test('the parts of a template add up to its text', () =>
  holdsFor(templates, (text) => {
    const parts = parseTemplate(text).map((part) => (typeof part === 'string' ? part : part.text));
    assert.equal(parts.join(''), text);
  }));

test('any call of a helper gives a value or a diagnostic', () => {
  const operand = fc.constantFrom(
    '.a',
    '.b',
    '.b.c',
    '.none',
    '0',
    '-3',
    '7',
    '1.5',
    '""',
    '"é x"',
    'nil',
    '(lower .a)',
  );
  const call = fc.tuple(fc.constantFrom(...venomHelpers.keys()), fc.array(operand, { maxLength: 3 }));
  const context = {
    lookup: (path) => followPath({ a: 'Text', b: { c: [1, null] } }, path, 'exact'),
    surroundingsOf: () => ({ random: { next: () => 0.5 } }),
    ...Object.fromEntries(['warn', 'adviseOn', 'whyOutOfReach'].map((name) => [name, () => {}])),
  };
  holdsFor(fc.array(call, { minLength: 1, maxLength: 2 }), (calls) => {
    const text = `{{${calls.map((words) => words.flat().join(' ')).join(' | ')}}}`;
    const template = compileTemplate(text, new SourceFile('s', text).spanOf(0, text.length), 'plain', venomHelpers);
    unlessRefusedWith(DiagnosticError, () => assert.notEqual(template(context), undefined));
  });
});

test('quoted words of an assertion come back as they were', () => {
  const word = textsOf([' ', "'", '\\', 'a', '$', '[', '\n']).filter((text) => !text.includes('"'));
  holdsFor(fc.array(word), (words) => {
    const text = `path ShouldBeIn ${words.map((one) => `"${one}"`).join(' ')}`;
    assert.deepEqual(splitAssertion(text), ['path', 'ShouldBeIn', ...words]);
  });
});

test('splitting an assertion loses only spaces and quotes', () => {
  const essence = (text) => text.replace(/[\s\p{White_Space}\p{Quotation_Mark}]/gu, '');
  holdsFor(textsOf([...QUOTING, ' ', '$', '[', ']', 'a', '«']), (text) => {
    assert.equal(essence(splitAssertion(text).join('')), essence(text));
  });
});

test('each spelling of a path leads to the value that it was built around', () => {
  const key = fc.stringMatching(/^[a-z][a-z-]{0,3}$/);
  holdsFor(fc.array(fc.tuple(key, fc.option(fc.nat(12))), { minLength: 1, maxLength: 5 }), (steps) => {
    const wrap = (inner, [name, index]) => ({ [name]: index === null ? inner : [...Array(index).fill(0), inner] });
    const value = steps.reduceRight(wrap, 'found');
    for (const spell of [(_, i) => `[${i}]`, (_, i) => `.${i}`, (name, i) => `.${name}${i}`]) {
      const path = steps.map(([name, index]) => name + (index === null ? '' : spell(name, index))).join('.');
      assert.equal(followPath(value, path, 'exact'), 'found', path);
    }
  });
});

test('no path reaches what the data does not hold', () => {
  const data = { a: [{ a: 1 }, 'text'] };
  const own = [data, data.a, data.a[0], 1, 2, 'text', 'Array', 'Map', undefined];
  const pieces = ['a', 'a.', '.', '[0]', '1', 'a0', '__Len__', '__proto__', 'constructor', 'length', '[', ']'];
  holdsFor(textsOf(pieces, 4), (path) => assert.ok(own.includes(followPath(data, path, 'loose'))));
});

test('a JSONPath is refused, or gives only what the data holds', () => {
  const pieces = [
    '.a',
    '..',
    '[',
    ']',
    '[0]',
    '[*]',
    '[?(@.a',
    '==',
    '<',
    '1',
    ')]',
    "'a'",
    ':',
    '-',
    ',',
    '.constructor',
    '&&',
  ];
  holdsFor(textsOf(pieces, 6), (text) => {
    const query = unlessRefusedWith(SyntaxError, () => compileJsonPath(`$${text}`));
    const found = query?.({ a: [{ a: 7 }, 7, null] }).value ?? null;
    assert.match(formatJson(found), /^(?:[[\]{},7]|"a":|null)+$/);
  });
});

test('JSON is accepted exactly when JSON.parse accepts it, and means the same', () => {
  const pieces = [
    '[',
    ']',
    '{',
    '}',
    '"1":',
    '"a":',
    ',',
    '1.0',
    '-0',
    '1e2',
    '0',
    '.',
    '"',
    '\\',
    'null',
    ' ',
    '"\\u00e9"',
  ];
  holdsFor(fc.oneof(textsOf(pieces, 6), fc.json()), (text) => {
    const value = parseJson(text);
    const expected = unlessRefusedWith(SyntaxError, () => JSON.parse(text));
    assert.deepEqual(value === undefined ? undefined : JSON.parse(formatJson(value)), expected);
  });
});

test('JSON keeps the digits of its numbers and the order of its keys', () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,24})?([eE][+-]?\d{1,3})?$/);
  const members = fc.uniqueArray(fc.tuple(fc.stringMatching(/^(\d{1,2}|[ab]|__proto__)$/), number), {
    selector: ([key]) => key,
  });
  holdsFor(members, (entries) => {
    const text = `{${entries.map(([key, digits]) => `"${key}":${digits}`)}}`;
    assert.equal(formatJson(parseJson(text)), text);
  });
});

test('any text is a table of texts, or is refused with a line', () =>
  holdsFor(textsOf([',', ';', '\t', '"', '\n', 'a', 'b', '01', ' ']), (text) => {
    const rows = unlessRefusedWith(CsvError, () => parseCsv(text)) ?? [];
    for (const cell of rows.flatMap(Object.values)) assert.equal(typeof cell, 'string');
  }));

const DSN_PIECES = ['://', 'u', ':', '@', '/', '?', '&', '=', '%', '%40', '(', ')', '[', ']', ' ', "'", '\\', '1', ','];

test('any DSN is read or refused', () => {
  const start = fc.constantFrom('', 'postgres://', 'mysql://', 'oracle://', 'u:p@tcp(', 'host=', 'user=');
  holdsFor(fc.tuple(start, textsOf(DSN_PIECES, 8)), (parts) => {
    for (const parse of [keywordsOf, parseMysqlDsn, parseOracleDsn]) {
      unlessRefusedWith(InputError, () => assert.equal(typeof parse(parts.join(''), {}), 'object'));
    }
  });
});

test('any password comes out of a DSN as it went in', () =>
  holdsFor(textsOf(DSN_PIECES).filter(Boolean), (password) => {
    const quoted = `'${password.replace(/['\\]/g, '\\$&')}'`;
    assert.equal(keywordsOf(`user=u password=${quoted} host=h`, {}).get('password'), password);
    assert.equal(keywordsOf(`postgres://u:${encodeURIComponent(password)}@h/db`, {}).get('password'), password);
    assert.equal(parseMysqlDsn(`u:${password}@tcp(h:1)/db`).password, password);
  }));
