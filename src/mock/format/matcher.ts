import { messageOf } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { isJsonEqual } from '../../values/equal.ts';
import { parseJson } from '../../values/json/parse.ts';
import { compileRegex } from '../../values/regex.ts';
import { isMapping } from '../../values/value.ts';
import { compilePathTemplate } from '../http/path.ts';
import type { Field } from './field.ts';

type Test = (actual: string) => boolean;

export interface Matcher {
  readonly matcher: string;
  readonly value: string;
  readonly test: Test;
}

const equal = (wanted: string): Test => {
  return (actual) => actual === wanted;
};

const POSITIVE = new Map<string, (wanted: string) => Test>([
  ['ShouldEqual', equal],
  ['ShouldResemble', equal],
  ['ShouldContainSubstring', (wanted) => (actual) => actual.includes(wanted)],
  ['ShouldStartWith', (wanted) => (actual) => actual.startsWith(wanted)],
  ['ShouldEndWith', (wanted) => (actual) => actual.endsWith(wanted)],
  ['ShouldBeEmpty', () => (actual) => actual === ''],
  ['ShouldAlmostEqual', almostEqual],
  ['ShouldEqualJSON', equalJson],
  ['ShouldMatch', matching],
  ['ShouldMatchPath', compilePathTemplate],
]);

const NAMES = [...POSITIVE.keys()].flatMap((name) => [name, name.replace('Should', 'ShouldNot')]);

const NEEDS_VALUE = /^Should(?:ContainSubstring|StartWith|EndWith|Match)$/;

export const ANYTHING: Matcher = { matcher: 'ShouldMatch', value: '.*', test: () => true };

/** Reads `{matcher, value}`, or a text, which must be equal. */
export function readMatcher(field: Field): Matcher {
  if (!isMapping(field.value)) return { matcher: 'ShouldEqual', value: field.text(), test: equal(field.text()) };
  field.allowOnly(['matcher', 'value']);
  const matcher = field.get('matcher').text();
  const compile = POSITIVE.get(matcher.replace('ShouldNot', 'Should'));
  if (!compile) {
    const advice = didYouMean(matcher, NAMES) ?? `the matchers are ${NAMES.join(', ')}`;
    return field.get('matcher').fail(`${matcher ? `unknown matcher "${matcher}"` : '"matcher" is missing'}; ${advice}`);
  }
  const wanted = field.get('value');
  const value = matcher.endsWith('JSON') ? wanted.textOrJson() : wanted.text();
  if (value === '' && NEEDS_VALUE.test(matcher)) field.doubt(`${matcher} without a value matches any text`);
  try {
    const test = compile(value);
    return { matcher, value, test: matcher.startsWith('ShouldNot') ? (actual) => !test(actual) : test };
  } catch (error) {
    return wanted.fail(messageOf(error));
  }
}

export function describeMatcher({ matcher, value }: Matcher): string {
  return matcher === 'ShouldEqual' || matcher === 'ShouldMatchPath' ? value : `${matcher} ${value}`.trim();
}

function almostEqual(wanted: string): Test {
  if (Number.isNaN(Number(wanted))) throw new Error(`"${wanted}" is not a number`);
  return (actual) => actual !== '' && Math.abs(Number(actual) - Number(wanted)) <= 1e-10;
}

function equalJson(wanted: string): Test {
  const parsed = parseJson(wanted);
  if (parsed === undefined) throw new Error('the value is not valid JSON');
  return (actual) => isJsonEqual(parsed, parseJson(actual));
}

/**
 * A request is tried on every mock, so a pattern's literal start is compared first: that rules most mocks out without
 * running the regular expression.
 */
function matching(pattern: string): Test {
  const { test } = compileRegex(pattern);
  const [, anchor, literal = ''] = pattern.includes('|') ? [] : (/^(\^?)([\w/-]*)(?![?*{])/.exec(pattern) ?? []);
  return (actual) => (anchor ? actual.startsWith(literal) : actual.includes(literal)) && test(actual);
}
