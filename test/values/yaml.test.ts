import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatJson } from '../../src/values/json/format.ts';
import { parseYaml } from '../../src/values/yaml/parse.ts';
import { dataOf, writtenDataOf } from '../../src/values/yaml/tree.ts';
import { assertGives } from '../support/table.ts';

const read = (text: string) => dataOf(parseYaml(text, 'file').root);
const problemsIn = (text: string) => parseYaml(text, 'file').problems.map(({ message }) => message);

test('unquoted scalars get the types that Venom gives them, without losing digits', () => {
  assert.equal(
    formatJson(read('[yes, on, True, ~, 010, 0x1F, 1_000, 1.50, 9007199254740993, 1.2.3, 2020-05-04, 2020-02-30]')),
    '["yes","on",true,null,8,31,1000,1.5,9007199254740993,"1.2.3","2020-05-04T00:00:00Z","2020-02-30"]',
  );
});

test('a template is text wherever it stands', () => {
  const text = 'a: {{.cli}} -f x\n{{.key}}: {{.x}}\nb: [{{.x | default "1, 2: #"}}]\nc: "{{default "}}" .x}}" # {{';
  assert.deepEqual(read(text), {
    a: '{{.cli}} -f x',
    '{{.key}}': '{{.x}}',
    b: ['{{.x | default "1, 2: #"}}'],
    c: '{{default "}}" .x}}',
  });
});

test('positions after a template stay exact', () => {
  const text = 'a: {{.x | default "é"}}\nb: here';
  const { start, end } = parseYaml(text, 'file').root.entries[1].value;
  assert.equal(text.slice(start, end), 'here');
});

test('a quoted or bracketed value may go on at any indentation', () => {
  assert.deepEqual(read('s:\n  body: \'{\n  "a": 1\n}\'\n  list: [\n1, # one\n2]\n'), {
    s: { body: '{ "a": 1 }', list: [1, 2] },
  });
  assert.match(problemsIn('a: "open\nb: "closed"\n')[0], /^invalid YAML/);
});

test('each of many such values is joined, and a quote in other text opens none', () => {
  const item = (index: number) => `- note: it's [\n  text: |\n    "open\n  body: '{\n  "a": ${index}\n  }'\n`;
  const indexes = [...Array(1000).keys()];
  assert.deepEqual(
    read(indexes.map(item).join('')),
    indexes.map((index) => ({ note: "it's [", text: '"open\n', body: `{ "a": ${index} }` })),
  );
});

test('characters that could stand in for those of a template stay what they are', () => {
  const text = 'a: &full {{.b}}\nc: "\uFDD0\uE000\\uE00B\\U0000e016"\n';
  assert.deepEqual(read(text), { a: '{{.b}}', c: '\uFDD0\uE000\uE00B\uE016' });
});

test('merge keys fill in what is not written', () => {
  assert.deepEqual(read('base: &b {x: 1, y: 2}\nown: {y: 3, <<: *b}').own, { y: 3, x: 1 });
});

test('what would be lost is reported', () => {
  assert.deepEqual(problemsIn('a: 1\na: 2'), ['"a" is given twice; the last one wins']);
  assert.deepEqual(problemsIn('a: 1\n---\nb: 2'), ['only the first YAML document of a file is read']);
  assert.deepEqual(problemsIn('---\na: 1\n---\n'), []);
});

test('words, floats and times are read in each of their spellings', () => {
  assertGives(
    (text) => formatJson(read(`[${text}]`)),
    [
      ['null, Null, NULL, nULL, TRUE, false, False, FALSE', '[null,null,null,"nULL",true,false,false,false]'],
      ['.5, +1., -12.25e+10, 1E2, ., 1e999, _1, 1.5x', '[0.5,1,-122500000000,100,".","1e999","_1","1.5x"]'],
      [
        '-00.10000000000000000001e2, +10000000000000000001., 1.00000000000000000001',
        '[-0.10000000000000000001e2,10000000000000000001,1.00000000000000000001]',
      ],
      [
        '2020-05-04t12:30:45.1200+02:00, 2020-05-04T12:30:45.00-00:00',
        '["2020-05-04T12:30:45.12+02:00","2020-05-04T12:30:45Z"]',
      ],
      [
        '2020-05-04 12:30:45.25, 2020-05-04 12:30:45, 2020-05-04T12:30:45Z',
        '["2020-05-04T12:30:45.25Z","2020-05-04T12:30:45Z","2020-05-04T12:30:45Z"]',
      ],
      ['2020-05-04T12:30:45, 12020-05-04, 2020-13-01', '["2020-05-04T12:30:45","12020-05-04","2020-13-01"]'],
      [
        '!!str 1, !!int "1", !!float "1.5", !!bool "true", !!null "", !!binary aGk=, !int "1", !!integer "1"',
        '["1",1,1.5,true,null,"hi","1","1"]',
      ],
    ],
  );
});

test('data for a service keeps its spelling', () => {
  const { root } = parseYaml('[1.10, 007, 0x1F, 2020-05-04, true, ~, "1", !!int "2"]', 'file');
  assert.equal(formatJson(writtenDataOf(root)), '[1.10,"007","0x1F","2020-05-04",true,null,"1",2]');
});

test('each scalar knows how it was written, and a missing one where it would be', () => {
  const { root } = parseYaml(`a: &x [p, 's', "d"]\nb: >\n  f\nc: |\n  l\nd: {key}\n`, 'file');
  const [list, folded, literal, flow] = root.entries.map(({ value }) => value);
  assert.equal(
    [...list.items, folded, literal].map(({ style }) => style).join(),
    'plain,single-quoted,double-quoted,block,block',
  );
  assert.deepEqual([list.isAnchored, folded.isAnchored], [true, undefined]);
  const [{ key, value }] = flow.entries;
  assert.deepEqual(value, {
    kind: 'scalar',
    value: null,
    text: '',
    style: 'plain',
    source: 'file',
    start: key.end,
    end: key.end,
  });
});

test('a mistake has its cause and its place', () => {
  const firstProblemIn = (text: string) => {
    const { root, problems } = parseYaml(text, 'file');
    return problems
      .map(
        ({ severity, message, start, end }) =>
          `${severity} at "${text.slice(start, end)}"${root ? '' : '!'} ${message}`,
      )
      .join();
  };
  assertGives(firstProblemIn, [
    ['[a]: 1', 'error at "[a]"! a key must be text, not a list or a mapping'],
    ['<<: [1]', 'error at "1"! << takes a mapping or a list of mappings'],
    ['a: *b', 'error at "*b"! no anchor named &b comes before this alias'],
    ['a: 1\n---\nb', 'warning at "---" only the first YAML document of a file is read'],
    ['a: 1\n---\nb: 1\n---\nc: 1', 'warning at "---" only the first YAML document of a file is read'],
    [
      'a: b: c',
      'error at "b"! invalid YAML: a value that holds ": " needs quotes, or the next line is indented too far',
    ],
    ['a:\n\tb: 1', 'error at "\t"! invalid YAML: indent with spaces, not tabs'],
    ['a: 1\nb\nc: 2', 'error at "b"! invalid YAML: expected "key: value" here; check the indentation and the colon'],
    ['a: 1\nsome-key:\u00a02\nc: 2', 'error at "\u00a0"! invalid YAML: this is a no-break space, not a space'],
    ['a: "\\q"\nb:\u00a02', 'error at "\\"! invalid YAML: invalid escape sequence \\q'],
    ['a: "b"# note', ''],
    ['"<<": 1', ''],
    ['', ''],
  ]);
});

test('a value that goes on at the margin keeps its escapes, blank lines and inner brackets', () => {
  assertGives(
    (text) => read(`s:\n  v: ${text}`).s.v,
    [
      ['"a \\"b\\" \t\n\n\t c\\\n  d" # note\n', 'a "b"\ncd'],
      ["'it''s\nx\\\ny'  ", "it's x\\ y"],
      ['{a: [1,\n"]\n#", it\'s], # ]\nb: {}\n}\n', { a: [1, '] #', "it's"], b: {} }],
    ],
  );
  assert.deepEqual(read('a: ["x"]\ns:\n  v: [\n1]\n  w: "a\nb"\n'), { a: ['x'], s: { v: [1], w: 'a b' } });
  for (const text of ['s:\n  v: [\n1\n', 's:\n  v: "a\nb\n', 's:\n  v: [\n1] x\n'])
    assert.match(problemsIn(text)[0], /^invalid YAML/, text);
});

test('quotes that were escaped for YAML are read by YAML, also inside a template', () => {
  assertGives(
    (text) => read(`v: ${text}`).v,
    [
      ['"{{default \\"a: b\\" .x}}"', '{{default "a: b" .x}}'],
      ["'{{ f ''a'' }}'", "{{ f 'a' }}"],
      ['{{f "a\\"}}: #" `b}}: #`}}', '{{f "a\\"}}: #" `b}}: #`}}'],
      ['{{ {a: "1} }}', '{{ {a: "1} }}'],
    ],
  );
});

test('nesting and aliases are allowed up to exactly their limits', () => {
  const nested = (depth: number, inner = '') => '['.repeat(depth) + inner + ']'.repeat(depth);
  const aliased = (depth: number) => `- ${nested(150)}\n- &a ${nested(100)}\n- &b [*a]\n- ${nested(depth, '*b')}`;
  const tooDeep = ['values are nested more than 200 levels deep'];
  assert.deepEqual([nested(200), aliased(98)].flatMap(problemsIn), []);
  assert.deepEqual([nested(200, 'a, b'), aliased(99)].map(problemsIn), [tooDeep, tooDeep]);

  const copies = (count: number) => `- x\n- &a [${'1,'.repeat(9999)}]\n- [${'*a,'.repeat(count)}]`;
  assert.deepEqual([100, 103].map(copies).map(problemsIn), [
    [],
    ['aliases expand to more than 1000000 values or 256 MiB'],
  ]);
});

test('aliases of a long text are limited by its size', () => {
  const copies = (count: number) => `- &a ${'x'.repeat(2 ** 20)}\n- [${'*a,'.repeat(count)}]`;
  assert.deepEqual([250, 260].map(copies).map(problemsIn), [
    [],
    ['aliases expand to more than 1000000 values or 256 MiB'],
  ]);
});
