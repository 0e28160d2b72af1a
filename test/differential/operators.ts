import { venomOperators } from '../../assertions/index.ts';
import { askInBatches, runSuite } from './programs.ts';
import { type Comparison, VALUE_NAMES, VALUES_AS_VARS, VALUES_JSON } from './values.ts';

const ONE = [
  ...['""', 'abc', 'a', '"hello big World"', '" abc "', '0', '1', '2', '3', '42', '42.0', '-7', '1.5', '1.50'],
  ...['9007199254740992', 'true', 'True', 'false', 'null', '<nil>', '[]', '"[abc d]"', 'map[a:1]'],
  ...[`'["abc","d"]'`, `'{"a":1}'`, `'{ "a": 1.0 }'`, '^a', '(?i)^HEL', '('],
];
const TWO = ['0 50', '1 42', '42 1', '42 0', '1 0.5', 'a z', 'a 1', 'a 2', 'b abc', 'c 1', 'abc 42', 'hello big World'];
const TIMES = [
  '2020-05-04T10:00:00Z',
  '2020-05-04T10:00:00.5Z',
  '2021-01-01T00:00:00+05:00',
  '2020-05-04',
  'abc',
  '""',
];
const PHRASES = [
  'now',
  'yesterday',
  'tomorrow',
  '"5 minutes ago"',
  '"2 days from now"',
  '"last week"',
  '"20 years ago"',
];
const PERIODS = ['2020-01-01T00:00:00Z tomorrow', '2020-05-04T10:00:00Z now', 'yesterday tomorrow'];

const SOURCES = [
  { source: 'result', values: VALUE_NAMES, path: (name: string) => `result.contentjson.${name}` },
  { source: 'variable', values: VALUE_NAMES, path: (name: string) => `v.${name}` },
  { source: 'measure', values: ['noItems', 'words'], path: (name: string) => `result.contentjson.${name}.__Len__` },
] as const;

function argumentsFor(name: string, max: number): string[] {
  if (/Happen|Time/.test(name)) return ['', ...TIMES, ...PHRASES, ...PERIODS];
  return max === 0 ? ['', 'abc'] : ['', ...ONE, ...TWO];
}

export function compareOperators(venom: string[], krait: string[]): Comparison[] {
  return [...venomOperators].flatMap(([name, operator]) =>
    SOURCES.flatMap(({ source, values, path }) => {
      const items = values.flatMap((value) =>
        argumentsFor(name, operator.arguments.max).map((args) => ({
          value,
          text: `${path(value)} ${name} ${args}`.trim(),
        })),
      );
      const texts = items.map(({ text }) => text);
      const [left, right] = [venom, krait].map((program) =>
        askInBatches(texts, (batch) => verdicts(program, source, batch), 'fails'),
      );
      return items.map((item, index) => ({ name, source, ...item, venom: left[index], krait: right[index] }));
    }),
  );
}

function verdicts(program: string[], source: string, assertions: string[]): string[] | undefined {
  const action = source === 'variable' ? '' : 'type: readfile, path: values.json, ';
  const suite = `${source === 'variable' ? VALUES_AS_VARS : ''}testcases:\n- steps:\n  - {${action}assertions: ${JSON.stringify(assertions)}}\n`;
  const applied = runSuite(program, { 'suite.yml': suite, 'values.json': VALUES_JSON })?.[0].results[0]
    .assertionsApplied;
  return applied?.assertions?.map(({ isOK }) => (isOK ? 'holds' : 'fails'));
}
