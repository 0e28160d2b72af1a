import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { isStatusPattern, matchesStatus } from '../src/net/http-status.ts';
import { ArgumentError } from '../src/support/errors.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { formatJson } from '../src/values/json/format.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { checkRules, differencesFrom, patternAsksFor } from '../src/values/pattern.ts';
import { isCollection, type Value } from '../src/values/value.ts';
import { dataOf, invalidArgument, SOME_WORDS, textOf, unless, withDifferences } from './subject.ts';

function match(subject: Subject, pattern: Value) {
  checkRules(pattern);
  const value = isCollection(pattern) ? dataOf(subject) : subject.value;
  return withDifferences(`a match for ${formatJson(pattern)}`, differencesFrom(pattern, value));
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
    check: (subject, words, context) => match(subject, readPattern(words, context)),
    useOfMatches: (words, value, context) => patternAsksFor(value === undefined ? readPattern(words, context) : value),
    claimWith: (pattern) => (isJsonEqual(pattern, { $exists: false }) ? 'absent' : 'is'),
  },
};
