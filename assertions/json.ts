import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { isSameNumber } from '../src/values/decimal.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { parseBoolean, toText } from '../src/values/text.ts';
import { getKey, isCollection, isMapping, isNumber, keysOf, type Value } from '../src/values/value.ts';
import { ONE_ARGUMENT, quoted, TWO_ARGUMENTS, unless, warnOfNearKey, warnOfPathAsKey, wrongKind } from './subject.ts';

/** The argument is read as the kind of value it is held against: JSON for a collection, bare text for a text. */
function matches(value: Value | undefined, arg: string): boolean {
  if (value === undefined) return false;
  if (isCollection(value)) return isJsonEqual(value, parseJson(arg));
  if (isNumber(value)) return isSameNumber(String(value), arg);
  if (typeof value === 'boolean') return value === parseBoolean(arg);
  const text = value ?? '';
  return text === arg || (text === '' && arg === 'null');
}

/** As in Venom, a number or a boolean in a variable is its text. */
function jsonOf({ value, origin }: Subject): Value | undefined {
  return origin === 'variable' && value !== undefined && !isCollection(value) ? toText(value) : value;
}

function containing(isWanted: boolean): Operator {
  return {
    arguments: ONE_ARGUMENT,
    check(subject, [arg = '']) {
      const expected = `a list that ${isWanted ? 'holds' : 'does not hold'} ${arg}`;
      if (!Array.isArray(subject.value)) return wrongKind(subject, expected, 'a list');
      return unless(subject.value.some((item) => matches(item, arg)) === isWanted, expected);
    },
  };
}

/** Looks at the key in each item that has it, up to the first whose match is `decisive`. */
function byKey(phrase: string, rule: { decisive: boolean; verdict: boolean }): Operator {
  return {
    arguments: TWO_ARGUMENTS,
    check(subject, [key = '', arg = ''], context) {
      const expected = `a list in which ${phrase} has ${quoted(key)} equal to ${arg}`;
      if (!Array.isArray(subject.value)) return wrongKind(subject, expected, 'a list');
      let isKeySeen = false;
      for (const item of subject.value) {
        if (!isMapping(item)) return { expected, note: 'every item must be a mapping' };
        const value = getKey(item, key);
        isKeySeen ||= value !== undefined;
        if (value !== undefined && matches(value, arg) === rule.decisive) return unless(rule.verdict, expected);
      }
      if (!isKeySeen && !rule.verdict) warnOfUnseenKey(key, subject.value, rule.decisive, context);
      return unless(!rule.verdict, expected);
    },
  };
}

/** That no item has a key is a fair answer to a negation, unless the key is misspelt. */
function warnOfUnseenKey(key: string, items: readonly Value[], isNegation: boolean, context: OperatorContext): void {
  const mappings = items.filter(isMapping);
  warnOfPathAsKey(key, mappings, context);
  if (isNegation) warnOfNearKey(key, [...new Set(mappings.flatMap(keysOf))], context);
  else context.warn(`no item has the key ${quoted(key)}, so nothing was compared`);
}

export const jsonOperators: Record<string, Operator> = {
  ShouldJSONEqual: {
    arguments: ONE_ARGUMENT,
    check(subject, [arg = '']) {
      const value = jsonOf(subject);
      if (matches(value, arg)) return undefined;
      const wanted = isCollection(value) ? parseJson(arg) : arg;
      return { expected: arg, wanted, note: wanted === undefined ? 'the argument is not valid JSON' : undefined };
    },
  },
  ShouldNotJSONEqual: {
    arguments: ONE_ARGUMENT,
    check(subject, [arg = ''], context) {
      const value = jsonOf(subject);
      if (isCollection(value) && parseJson(arg) === undefined) {
        context.warn('the argument is not valid JSON, so this always holds');
      }
      return unless(!matches(value, arg), `anything but ${arg}`);
    },
  },
  ShouldJSONContain: containing(true),
  ShouldNotJSONContain: containing(false),
  ShouldJSONContainWithKey: byKey('some item', { decisive: true, verdict: true }),
  ShouldNotJSONContainWithKey: byKey('no item', { decisive: true, verdict: false }),
  ShouldJSONContainAllWithKey: byKey('every item', { decisive: false, verdict: false }),
};
