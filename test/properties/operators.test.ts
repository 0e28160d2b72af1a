import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { builtinOperators } from '../../assertions/index.ts';
import { ArgumentError } from '../../src/support/errors.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { fuzzing } from '../support/fuzz.ts';

// Few values, so that a subject and an argument often meet.
const SCALARS = ['0', '1', '2', '1.0', '-1', '9007199254740993', 'true', 'null', '""', '"a"', '"ab"', '"1"', '" "'];
const JSON_TEXTS = [...SCALARS, '[]', '[1]', '["a",1]', '{}', '{"a":1}', '[{"a":1}]', '[{"a":1},{"a":2}]'];

const subjects = fc.record({
  value: fc.constantFrom(undefined, ...JSON_TEXTS.map(parseJson)),
  origin: fc.constantFrom('data', 'variable', 'measure'),
});
const words = fc.oneof(fc.constantFrom('', 'a', 'ab', 'b', '0.3', '1', '2'), fc.constantFrom(...JSON_TEXTS));

function holds(operator, subject, args) {
  try {
    return operator.check(subject, args, { warn() {} }) === undefined;
  } catch (error) {
    if (error instanceof ArgumentError) return false;
    throw error;
  }
}

/** As in Venom, both closeness operators hold at exactly the delta. */
const isAtDelta = ({ value }, [target, delta]) => Math.abs(Number(String(value)) - Number(target)) === Number(delta);

for (const [name, negation] of [...builtinOperators].filter(([name]) => name.startsWith('ShouldNot'))) {
  const operator = builtinOperators.get(name.replace('Not', ''));
  test(`${name} never holds together with its opposite`, () => {
    const { min, max } = operator.arguments;
    const seen = new Set();
    const excludes = (subject, args) => {
      fc.pre(!name.includes('Almost') || !isAtDelta(subject, args));
      const verdicts = [holds(operator, subject, args), holds(negation, subject, args)];
      seen.add(verdicts.indexOf(true));
      return verdicts.includes(false);
    };
    const args = fc.array(words, { minLength: min, maxLength: Math.min(max, 2) });
    fc.assert(fc.property(subjects, args, excludes), fuzzing(3000));
    assert.ok(seen.has(0) && seen.has(1), 'each of the two must hold for some input');
  });
}
