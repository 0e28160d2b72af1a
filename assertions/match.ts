import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { isStatusPattern, matchesStatus } from '../src/net/http-status.ts';
import { ArgumentError } from '../src/support/errors.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { formatJson } from '../src/values/json/format.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { checkRules, differencesFrom, patternAsksFor } from '../src/values/pattern.ts';
import { entriesOf, getKey, isCollection, isMapping, keysOf, type Value } from '../src/values/value.ts';
import {
  dataOf,
  invalidArgument,
  SOME_WORDS,
  textOf,
  unless,
  warnOfNearKey,
  warnOfPathAsKey,
  withDifferences,
} from './subject.ts';

const ABSENT = { $exists: false };

function match(subject: Subject, pattern: Value, context: OperatorContext) {
  checkRules(pattern);
  const value = isCollection(pattern) ? dataOf(subject) : subject.value;
  warnOfNearKeys(pattern, value, context);
  return withDifferences(`a match for ${formatJson(pattern)}`, differencesFrom(pattern, value));
}

function warnOfNearKeys(pattern: Value, value: Value | undefined, context: OperatorContext): void {
  if (!isMapping(pattern) || !isMapping(value)) return;
  // A key that the pattern names too is no slip for another.
  const others = () => keysOf(value).filter((key) => !Object.hasOwn(pattern, key));
  for (const [key, inner] of entriesOf(pattern)) {
    if (!isJsonEqual(inner, ABSENT)) {
      warnOfNearKeys(inner, getKey(value, key), context);
    } else if (!Object.hasOwn(value, key)) {
      warnOfNearKey(key, others(), context);
      warnOfPathAsKey(key, [value], context);
    }
  }
}

/** The words are JSON, or the path of a file. */
function readPattern(words: readonly string[], context: OperatorContext): Value {
  const text = words.join(' ');
  if (!/^[[{]/.test(text)) return context.readData(text);
  const pattern = parseJson(text);
  if (pattern === undefined) throw new ArgumentError('the argument is not valid JSON');
  return pattern;
}

export const matchOperators: Record<string, Operator> = {
  ShouldMatchStatus: {
    arguments: SOME_WORDS,
    check(subject, statuses) {
      const wrong = statuses.find((status) => !isStatusPattern(status));
      if (wrong !== undefined) invalidArgument(wrong, 'a status such as 304 or 2xx');
      const isMatch = statuses.some((status) => matchesStatus(status, textOf(subject) ?? ''));
      return unless(isMatch, `the status ${statuses.join(' or ')}`);
    },
  },
  ShouldMatchJSON: {
    arguments: SOME_WORDS,
    checkValue: match,
    check: (subject, words, context) => match(subject, readPattern(words, context), context),
    useOfMatches: (words, value, context) => patternAsksFor(value === undefined ? readPattern(words, context) : value),
    claimWith: (pattern) => (isJsonEqual(pattern, ABSENT) ? 'absent' : 'is'),
  },
};
