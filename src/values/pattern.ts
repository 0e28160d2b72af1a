import { ArgumentError } from '../support/errors.ts';
import { didYouMean } from '../support/suggest.ts';
import { isJsonEqual } from './equal.ts';
import { formatJson } from './json/format.ts';
import { RESERVED_RULES, YIELDING_RULES } from './rules/index.ts';
import { itemByItem } from './rules/lists.ts';
import { type Difference, type Groups, incomparable, nameOf, type Place, type Rule, unlike } from './rules/rule.ts';
import { equalsGroup } from './rules/texts.ts';
import { describeKind, entriesOf, getKey, isCollection, isMapping, keysOf, type Mapping, type Value } from './value.ts';

export { type Groups, nameOf } from './rules/rule.ts';
export { regexOf } from './rules/texts.ts';

/** The rules that are never taken for keys of the data. */
export const RESERVED_NAMES = [...RESERVED_RULES.keys(), '$ref'];
export const RULE_NAMES = [...RESERVED_NAMES, ...YIELDING_RULES.keys()];

const NOWHERE: Place = { value: undefined, path: '' };

/** Throws an `ArgumentError` if the key names a rule that cannot take this argument. */
export function checkRule(key: string, argument: Value): void {
  (RESERVED_RULES.get(key) ?? YIELDING_RULES.get(key))?.(argument, NOWHERE, compare);
}

/** A comparison stops where the value ends, and would not see a malformed rule beyond that. */
export function checkRules(pattern: Value): void {
  if (!isCollection(pattern)) return;
  for (const [key, inner] of Object.entries(pattern)) {
    if (RESERVED_RULES.has(key)) checkRule(key, inner);
    checkRules(inner);
  }
}

/** Whether a pattern speaks of a list as a whole, only of a value's being there, or of one value. */
export function patternAsksFor(pattern: Value): 'list' | 'presence' | 'one' {
  if (Array.isArray(pattern)) return 'list';
  if (!isMapping(pattern)) return 'one';
  const keys = keysOf(pattern);
  const hasListRule = pattern.$is === 'array' || keys.some((key) => ['$every', '$contains', '$length'].includes(key));
  if (hasListRule || patternAsksFor(pattern.$not ?? null) === 'list') return 'list';
  return keys.length === 1 && keys[0] === '$exists' ? 'presence' : 'one';
}

/**
 * Every way in which a value differs from a pattern of `ShouldMatchJSON`, each with its path.
 * Throws an `ArgumentError` for a malformed rule that stands against a value without keys. With `groups`, the value
 * is one of many calls, and another may have the rule's name as a key, so that is only a difference.
 */
export function differencesFrom(pattern: Value, value: Value | undefined, path = '', groups?: Groups): string[] {
  const differences = compare(pattern, { value, path, groups });
  const mistake = groups ? undefined : differences.find(isMistake);
  if (mistake) throw new ArgumentError(mistake.message);
  return differences.map(({ message }) => message);
}

/** Null, a mapping and an absent value may yet get the key, by the next attempt. */
function isMistake({ kind, value }: Difference): boolean {
  return kind === 'malformed' && value !== undefined && value !== null && !isMapping(value);
}

function compare(pattern: Value, place: Place): Difference[] {
  if (Array.isArray(pattern)) return itemByItem(pattern, place, compare);
  if (isMapping(pattern)) return compareMapping(pattern, place);
  if (isJsonEqual(pattern, place.value)) return [];
  const isComparable =
    pattern === null ? place.value !== undefined : describeKind(pattern) === describeKind(place.value);
  return [(isComparable ? unlike : incomparable)(place, formatJson(pattern))];
}

function compareMapping(pattern: Mapping, place: Place): Difference[] {
  const { value, path, groups } = place;
  const entries = entriesOf(pattern);
  const keys = entries.filter(([key, wanted]) => !ruleFor(key, wanted, place)).map(([key]) => key);
  if (!isMapping(value) && (keys.length > 0 || entries.length === 0)) {
    const misspelt = keys.flatMap((key) => misspeltRule(key, place));
    const unknown = keys.find((key) => key.startsWith('$'));
    const expected = unknown === undefined ? 'a mapping' : `a mapping (there is no rule ${unknown})`;
    return misspelt.length > 0 ? misspelt : [incomparable(place, expected)];
  }
  return entries.flatMap(([key, wanted]) => {
    const rule = ruleFor(key, wanted, place);
    if (rule) return rule(wanted, place, compare);
    const inner = isMapping(value) ? getKey(value, key) : undefined;
    const differences = compare(wanted, { value: inner, path: path === '' ? key : `${path}.${key}`, groups });
    return inner === undefined && differences.length > 0 ? [...differences, ...misspeltRule(key, place)] : differences;
  });
}

function ruleFor(key: string, argument: Value, { value, groups }: Place): Rule | undefined {
  if (key === '$ref') return groups && equalsGroup;
  const rule = YIELDING_RULES.get(key);
  if (!rule) return RESERVED_RULES.get(key);
  const forbidsKey = isMapping(argument) && argument.$exists === false;
  return isMapping(value) && (Object.hasOwn(value, key) || forbidsKey) ? undefined : reportingMalformed(rule);
}

/** What is malformed as a rule may be meant as a key, and match elsewhere, such as in another item. */
function reportingMalformed(rule: Rule): Rule {
  return (argument, place) => {
    try {
      return rule(argument, place, compare);
    } catch (error) {
      if (error instanceof ArgumentError) return [malformed(place, error.message)];
      throw error;
    }
  };
}

function misspeltRule(key: string, place: Place): Difference[] {
  const advice = key.startsWith('$') && !RULE_NAMES.includes(key) ? didYouMean(key, RULE_NAMES) : undefined;
  return advice ? [malformed(place, `unknown rule "${key}"; ${advice}`)] : [];
}

function malformed({ path, value }: Place, problem: string): Difference {
  return { kind: 'malformed', message: `${nameOf(path)}: ${problem}`, value };
}
