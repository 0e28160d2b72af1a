import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatJson } from '../../src/values/json-format.ts';
import { parseYaml } from '../../src/values/yaml/parse.ts';
import { dataOf } from '../../src/values/yaml/tree.ts';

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

test('merge keys fill in what is not written', () => {
  assert.deepEqual(read('base: &b {x: 1, y: 2}\nown: {y: 3, <<: *b}').own, { y: 3, x: 1 });
});

test('what would be lost is reported', () => {
  assert.deepEqual(problemsIn('a: 1\na: 2'), ['"a" is given twice; the last one wins']);
  assert.deepEqual(problemsIn('a: 1\n---\nb: 2'), ['only the first YAML document of a file is read']);
  assert.deepEqual(problemsIn('---\na: 1\n---\n'), []);
});
