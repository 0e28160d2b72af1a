import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { builtinOperators } from '../../assertions/index.ts';
import { fuzzing } from '../support/fuzz.ts';
import { judgeCases } from '../support/verdicts.ts';

type Step = string | number;

// No two names are near each other, so a near miss cannot stand in for the rule under test.
const key = fc.constantFrom('alpha', 'box', 'customer');
const leaf = fc.constantFrom('text', 7, true);
const route = fc.array(fc.oneof(key, fc.nat(1)), { maxLength: 3 });

/** The value at which a path breaks, the step that fails there, and whether absence may be asserted in silence. */
const BREAKS: [value: unknown, step: Step, isFairForAbsence: boolean][] = [
  [{ other: 1 }, 'missing', true],
  [null, 'missing', true],
  [null, 0, true],
  ['', 'missing', true],
  [[], 0, false],
  [[{ alpha: 1 }], 3, false],
  [[{ alpha: 1 }], 'alpha', false],
  ['text', 'alpha', false],
  [7, 'alpha', false],
  [false, 0, false],
];

const dotted = (spell: (index: number, list: string) => string) => (steps: Step[]) =>
  steps.reduce<string>(
    (path, step) => path + (typeof step === 'string' ? `.${step}` : spell(step, path.split('.').at(-1))),
    'result.contentjson',
  );
const brackets = (steps: Step[]) => `$${steps.map((step) => `[${JSON.stringify(step)}]`).join('')}`;
const FORMS = [
  dotted((index) => `[${index}]`),
  dotted((index) => `.${index}`),
  dotted((index, list) => `.${list}${index}`),
  (steps: Step[]) => dotted((index) => `[${index}]`)(steps).replace('result.contentjson', '$'),
  brackets,
];
const LIST_FORMS = ['[*]', '..alpha', '[?@.box]', '[0:2]'].map((tail) => (steps: Step[]) => brackets(steps) + tail);

const ABSENCE = /^Should(?:NotExist|BeNil|BeEmpty|BeBlank|BeZeroValue)$/;
const PRESENCE = /^Should(?:Exist|NotBeNil|NotBeEmpty|NotBeBlank)$/;

function wordsFor(name: string): string {
  if (name === 'ShouldMatchJSON' || name === 'ShouldMatchSchema') return '{}';
  const word = /Happen|Time/.test(name) ? 'now' : '200';
  const { min } = builtinOperators.get(name).arguments;
  return Array.from({ length: /Substring|NotEqual/.test(name) ? 1 : min }, () => word).join(' ');
}

/** A document in which these steps lead to this value. */
function documentWith(steps: Step[], value: unknown): unknown {
  const wrap = (inner: unknown, step: Step) =>
    typeof step === 'string' ? { [step]: inner } : [...Array(step).fill(0), inner];
  return steps.reduceRight(wrap, value);
}

async function judge(trials: { document: unknown; assertion: unknown }[]) {
  const files = Object.fromEntries(trials.map(({ document }, index) => [`${index}.json`, JSON.stringify(document)]));
  const cases = trials.map(({ assertion }, index) => [
    { type: 'readfile', path: `${index}.json`, assertions: [assertion] },
  ]);
  return judgeCases(cases, files);
}

test('an assertion on a path that is broken before its last step fails, warns, or fairly asserts absence', async () => {
  const forms = [...FORMS, ...LIST_FORMS];
  const everyPair = [...builtinOperators.keys()].flatMap((name) => forms.map((form) => ({ name, form })));
  const shape = fc.record({ before: route, cause: fc.constantFrom(...BREAKS), after: key, isNegated: fc.boolean() });
  const { numRuns, seed } = fuzzing(4);
  for (let round = 0; round < numRuns; round++) {
    const trials = fc.sample(shape, { numRuns: everyPair.length, seed: seed + round }).map((drawn, index) => {
      const { name, form } = everyPair[index];
      const [value, step, isFairForAbsence] = drawn.cause;
      const text = `${form(['root', ...drawn.before, step, drawn.after])} ${name} ${wordsFor(name)}`;
      return {
        document: documentWith(['root', ...drawn.before], value),
        assertion: drawn.isNegated ? { not: [text] } : text,
        maySaySilent: isFairForAbsence && (drawn.isNegated ? PRESENCE : ABSENCE).test(name),
      };
    });
    const judged = await judge(trials);
    const accidents = trials.filter(
      ({ maySaySilent }, index) => /silent|notes/.test(judged[index].verdict) && !maySaySilent,
    );
    assert.deepEqual(accidents.slice(0, 5), []);
    assert.deepEqual(new Set(judged.map(({ verdict }) => verdict)), new Set(['fails', 'warns', 'silent']));
  }
});

/** The element at which an XPath breaks, the step that fails there, and whether absence may be asserted in silence. */
const XML_BREAKS: [inside: string, step: string, isFairForAbsence: boolean][] = [
  ['<other/>', 'missing', true],
  ['text', 'missing', true],
  ['', 'row[1]', false],
  ['<row/>', 'row[3]', false],
  ['text', 'text()', false],
  ['<row/>', 'undeclared:row', false],
  ['<row>', 'missing', false],
];

test('so does an assertion on an XPath that is broken before its last step', async () => {
  const names = [...builtinOperators.keys()].flatMap((name) => [name, name, name]);
  const shape = fc.record({
    before: fc.array(key, { maxLength: 3 }),
    start: fc.constantFrom('/', '//'),
    cause: fc.constantFrom(...XML_BREAKS),
    after: key,
    isNegated: fc.boolean(),
  });
  const trials = fc.sample(shape, { ...fuzzing(1), numRuns: names.length }).map((drawn, index) => {
    const [inside, step, isFairForAbsence] = drawn.cause;
    const elements = ['root', ...drawn.before];
    const name = names[index];
    const text = `${drawn.start}${[...elements, step, drawn.after].join('/')} ${name} ${wordsFor(name)}`;
    return {
      document: elements.reduceRight((inner, element) => `<${element}>${inner}</${element}>`, inside),
      assertion: drawn.isNegated ? { not: [text] } : text,
      maySaySilent: isFairForAbsence && (drawn.isNegated ? PRESENCE : ABSENCE).test(name),
    };
  });
  const files = Object.fromEntries(trials.map(({ document }, index) => [`${index}.xml`, document]));
  const cases = trials.map(({ assertion }, index) => [
    { type: 'readfile', path: `${index}.xml`, assertions: [assertion] },
  ]);
  const judged = await judgeCases(cases, files);
  const accidents = trials.filter(
    ({ maySaySilent }, index) => /silent|notes/.test(judged[index].verdict) && !maySaySilent,
  );
  assert.deepEqual(accidents.slice(0, 5), []);
  assert.ok(judged.some(({ verdict }) => verdict === 'warns'));
});

test('an assertion on a path that leads to a value draws no doubt', async () => {
  const shape = fc.record({
    steps: route,
    value: leaf,
    form: fc.constantFrom(...FORMS),
    name: fc.constantFrom(...builtinOperators.keys()),
  });
  const trials = fc.sample(shape, fuzzing(300)).map(({ steps, value, form, name }) => ({
    document: documentWith(['root', ...steps], value),
    assertion: `${form(['root', ...steps])} ${name} ${wordsFor(name)}`,
  }));
  const judged = await judge(trials);
  assert.deepEqual(trials.filter((_, index) => /holds, but|\(absent/.test(judged[index].text)).slice(0, 5), []);
});
