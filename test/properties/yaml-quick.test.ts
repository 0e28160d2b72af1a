import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseFully } from '../../src/values/yaml/parse.ts';
import { readQuickly } from '../../src/values/yaml/quick.ts';
import { fuzzing } from '../support/fuzz.ts';

/** All that the runner reads of a node. Where a collection or an empty value ends differs, and does not matter. */
function essenceOf(node) {
  if (node.kind === 'list') return [node.start, node.items.map(essenceOf)];
  if (node.kind === 'mapping')
    return { start: node.start, entries: node.entries.map(({ key, value }) => [key, value].map(essenceOf)) };
  const { value, text, style, start, end } = node;
  return text === '' && style === 'plain'
    ? null
    : [typeof value, String(value), text, style, start, style === 'block' ? 0 : end];
}

const WORDS = [
  'a',
  'b c',
  '1',
  '010',
  '-1',
  '--x',
  'é',
  'null',
  '"q"',
  "'s'",
  '"a: #"',
  '{{.x}}',
  'http://h:1/a#b',
  '[a, "b"]',
  '{k: v}',
  '[]',
  '{ k: [1] }',
  '|',
  '|-',
];
const NOISE = [
  ' ',
  ':',
  ': ',
  '#',
  ' #',
  '-',
  '- ',
  ',',
  '[',
  ']',
  '{',
  '}',
  '"',
  "'",
  '\\',
  '&a ',
  '*a',
  '!',
  '>',
  '?',
  '---',
  '...',
  '\n',
  '\n\n',
  '%',
  '\u00a0',
  '\t',
  '<<',
];
const often = <Item>(usual: fc.Arbitrary<Item>, rare: fc.Arbitrary<Item>) =>
  fc.oneof({ arbitrary: usual, weight: 7 }, rare);
const noise = often(fc.constant(''), fc.constantFrom(...NOISE));
const line = fc
  .tuple(
    fc.constantFrom('', '', '  ', '  ', '    ', ' '),
    fc.constantFrom('a: ', 'b: ', 'c:', 'd: ', '- ', '- ', '- a: ', '- b:', '- - ', '', '# '),
    noise,
    often(fc.constantFrom(...WORDS), fc.constant('')),
    noise,
  )
  .map((parts) => parts.join(''));
const document = fc
  .tuple(fc.array(line, { minLength: 1, maxLength: 5 }), fc.constantFrom('\n', '\n', ''))
  .map(([lines, end]) => lines.join('\n') + end);

test('whatever the quick reader accepts, the yaml package reads the same', () => {
  const options = fuzzing(10_000);
  let accepted = 0;
  const agrees = (text: string) => {
    const quick = readQuickly(text, 'file');
    if (!quick) return;
    accepted++;
    const { root, problems } = parseFully(text, 'file');
    assert.deepEqual(problems, []);
    assert.deepEqual(essenceOf(quick), essenceOf(root));
  };
  fc.assert(fc.property(document, agrees), options);
  assert.ok(accepted > options.numRuns / 20, `only ${accepted} were accepted`);
});

test('it accepts a usual suite', () => {
  const text =
    '---\n# note\nvars: {a: [1, "b"]}\ntestcases:\n- name: a # why\n  steps:\n    - script: |\n        one\n\n          two\n\n      info:\n';
  assert.deepEqual(essenceOf(readQuickly(text, 'file')), essenceOf(parseFully(text, 'file').root));
});

test('it accepts each of the usual forms, which is what makes it quick', () => {
  const texts = [
    '\n  # note\n\n---\na:   1   # note\n\n  # indented\nb:\n# between\n  c: # note\n    - -1\n    -   --x\nd:',
    '$a.b/c-d: http://h:1/a#b  c\n# last',
    `a: [ a:b, http://h/x , b  c, -1, --x, 'it', "is" ]\nb: { c: [], d: {e: f} }  \nc: 'x'`,
    '- - a\n  - b\n- |-\n  one\n  two\n\n- |\n   x\n\n\n   y\n',
    `${'- {a: [1]}\n'.repeat(200)}${'- a: 1\n'.repeat(200)}`,
  ];
  for (const text of texts)
    assert.deepEqual(essenceOf(readQuickly(text, 'file')), essenceOf(parseFully(text, 'file').root));
});

test('it leaves the unusual forms alone', () => {
  const texts = [
    'a: b\tc',
    'a: \u2028',
    'a: "{{.b}} \x90"',
    "a: 'b''c'",
    'a: [b c',
    'a: ["b" "c"]',
    'a: 1\na: 2',
    'a: |\n  b\n   \n  c\n',
    'a: |\n  b\n # c\n',
    'a: |-\n b\n  ',
    '- a\nb: 1',
    ' ---\na: 1',
    `a: ${'['.repeat(100)}${']'.repeat(100)}`,
    `${'- '.repeat(101)}a`,
  ];
  for (const text of texts) assert.equal(readQuickly(text, 'file'), undefined, text);
});
