import { venomHelpers } from '../../src/template/helpers/index.ts';
import { askInBatches, runSuite } from './programs.ts';
import { type Comparison, VALUE_NAMES, VALUES_AS_VARS } from './values.ts';

/** The arguments that go before the piped value. A helper without an entry takes none. */
const ARGUMENTS: Record<string, string[]> = {
  abbrev: ['3', '8'],
  abbrevboth: ['0 5', '5 10', '9 8'],
  trunc: ['0', '3', '99'],
  substr: ['0 2', '1 4'],
  repeat: ['0', '2'],
  trimall: ['"ac"'],
  trimAll: ['"ac"'],
  trimPrefix: ['"a"', '""'],
  trimSuffix: ['"c"', '""'],
  indent: ['2'],
  nindent: ['2'],
  replace: ['"a" "_"', '"" "-"', '"/" "$&"'],
  plural: ['"one" "many"'],
  default: ['"x"', '5', '.v.word', '.v.absent "x"'],
  coalesce: ['""', '0', '.v.empty', '"x"'],
  ternary: ['"y" "n"', '1 2'],
  quote: ['', '"x"'],
  squote: ['', '"x"'],
  add: ['', '1', '1 "2"', '-1'],
  sub: ['10'],
  mul: ['2', '2 3'],
  div: ['100'],
  mod: ['100'],
  printf: ['"%s!"', '"%5v|"', '"%q"', '"%.2s"', '"%x"'],
  eq: ['"abc"', '"a/b"'],
  ne: ['"a/b"'],
  lt: ['"b/"'],
  le: ['"b/"'],
  gt: ['"b/"'],
  ge: ['"b/"'],
  and: ['"a/b"'],
  or: ['``'],
};

const WHOLE_ACTIONS = [
  ...['1', '1.50', '0x10', '"a"', '`a`', '"a\\tb"', 'true', '(true)', '(-1)', 'nosuch', 'nosuch .v.word', '(.v.word)'],
  ...['len .v.word', '(len .v.word)', 'upper (trunc 2 .v.word)', '.v.word|upper', 'add (mul 2 3) (sub 5 1)'],
  ...[
    'printf "%03d-%s" 7 .v.word',
    'printf "%.2f" 1.5',
    '(print 1 2 "a")',
    '(index .v.record "a")',
    '(slice .v.word 1 2)',
  ],
  ...['eq .v.word "abc" | ternary "y" "n"', 'gt (add .v.one 1) 1 | ternary "y" "n"', 'plural "a" "b" 1', 'empty 0'],
  ...['.v.words.words1', '.v.words.__Len__', '.v.record.__Type__', '.v.records.records1.b', '(substr 1 -1 .v.word)'],
];

export function compareHelpers(venom: string[], krait: string[]): Comparison[] {
  const piped = [...venomHelpers.keys()].flatMap((name) =>
    (Object.hasOwn(ARGUMENTS, name) ? ARGUMENTS[name] : ['']).flatMap((args) =>
      VALUE_NAMES.map((value) => ({
        name,
        value,
        isRandom: name === 'shuffle',
        text: `.v.${value} | ${name} ${args}`.trim(),
      })),
    ),
  );
  const items = [
    ...piped.filter(({ name }) => !name.startsWith('rand')),
    ...['randAlpha', 'randAlphaNum', 'randNumeric', 'randASCII'].map((name) => ({
      name,
      value: '',
      isRandom: true,
      text: `${name} 3000`,
    })),
    ...VALUE_NAMES.map((value) => ({ name: '', value, isRandom: false, text: `.v.${value}` })),
    ...WHOLE_ACTIONS.map((text) => ({ name: '', value: '', isRandom: false, text })),
  ];
  const actions = items.map(({ text }) => text);
  const [left, right] = [venom, krait].map((program) =>
    batchesOf(actions, VALUE_NAMES.length).flatMap((batch) =>
      askInBatches(batch, (part) => outputs(program, part), 'error'),
    ),
  );
  return items.map(({ isRandom, ...item }, index) => {
    const [venom, krait] = [left[index], right[index]].map((output) => (isRandom ? alphabetOf(output) : output));
    return { ...item, source: 'template', venom, krait };
  });
}

/** Each output goes through base64, since Venom pastes it into YAML. */
function outputs(program: string[], actions: string[]): string[] | undefined {
  const cases = actions.map((action) => `- steps:\n  - info: |-\n      =${`{{${action} | toString | b64enc}}`}=\n`);
  const results = runSuite(program, { 'suite.yml': `${VALUES_AS_VARS}testcases:\n${cases.join('')}` });
  return results?.map(({ results: [step] }) => {
    const output = /^=(.*)=/.exec(step.computedInfos?.[0] ?? '')?.[1];
    if (output === undefined) return 'error';
    return output.startsWith('{{') ? 'left as written' : JSON.stringify(Buffer.from(output, 'base64').toString());
  });
}

function alphabetOf(output: string): string {
  return output.startsWith('"') ? [...new Set(JSON.parse(output))].sort().join('') : output;
}

function batchesOf<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
