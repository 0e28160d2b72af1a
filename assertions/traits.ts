// What the runner must know of each operator to judge its evidence, and to hand it a list of matches.
import type { Claim, MatchUse, Operator } from '../src/contract/operator.ts';
import type { Value } from '../src/values/value.ts';

/** Any other operator with `Not` in its name claims `differs`, and the rest claim `is`. */
const CLAIMS: [Claim, string[]][] = [
  ['absent', ['ShouldNotExist']],
  ['present', ['ShouldExist']],
  ['empty', ['ShouldBeNil', 'ShouldBeEmpty', 'ShouldBeBlank', 'ShouldBeZeroValue']],
  ['filled', ['ShouldNotBeNil', 'ShouldNotBeEmpty', 'ShouldNotBeBlank']],
  ['has-part', ['ShouldContain', 'ShouldContainKey', 'ShouldContainSubstring', 'ShouldStartWith', 'ShouldMatchRegex']],
  ['has-part', ['ShouldJSONContain', 'ShouldJSONContainWithKey', 'ShouldBeArray', 'ShouldBeMap']],
];

const FOR_PRESENCE = /^Should(?:Not)?(?:Exist|BeNil)$/;
const FOR_LISTS = /^Should(?:Not)?(?:HaveLength|BeEmpty|BeArray|Contain|JSONContain\w*|MatchSchema|MatchSnapshot)$/;
const FOR_EITHER = /^Should(?:Not)?(?:JSON)?Equal$/;

export function withTraits(name: string, operator: Operator): Operator {
  const listed = CLAIMS.find(([, names]) => names.includes(name))?.[0];
  const claim = listed ?? (name.startsWith('ShouldNot') ? 'differs' : 'is');
  return { claim, isRepeatable: true, useOfMatches: (args, value) => useOfMatches(name, args, value), ...operator };
}

function useOfMatches(name: string, args: readonly string[], value: Value | undefined): MatchUse {
  if (FOR_PRESENCE.test(name)) return 'presence';
  if (FOR_LISTS.test(name)) return 'list';
  // In words, a list is JSON, or as Go prints it: `[a b]`.
  const isBesideList = value === undefined ? /^\[.*\]$/s.test(args.join(' ')) : Array.isArray(value);
  return FOR_EITHER.test(name) && isBesideList ? 'list' : 'one';
}
