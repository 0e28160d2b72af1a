import type { Mismatch, Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { ArgumentError } from '../src/support/errors.ts';
import { nearestName } from '../src/support/suggest.ts';
import { isSameNumber, parseDecimal } from '../src/values/decimal.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { followPath } from '../src/values/path.ts';
import { parseBoolean, toText } from '../src/values/text.ts';
import { describeKind, isCollection, isMapping, type Mapping, type Value } from '../src/values/value.ts';

export const NO_ARGUMENTS = { min: 0, max: 0 };
export const ONE_ARGUMENT = { min: 1, max: 1 };
export const TWO_ARGUMENTS = { min: 2, max: 2 };
export const ANY_WORDS = { min: 0, max: Number.POSITIVE_INFINITY };
export const SOME_WORDS = { ...ANY_WORDS, min: 1 };

export function unless(holds: boolean, expected: string): Mismatch | undefined {
  return holds ? undefined : { expected };
}

export function quoted(text: string): string {
  return JSON.stringify(text);
}

/** The subject as text. A list or a mapping in a result has none, while one in a variable reads as JSON. */
export function textOf({ value, origin }: Subject): string | undefined {
  return isCollection(value) && origin !== 'variable' ? undefined : toText(value);
}

/** A mapping, or a text that holds one as JSON. */
export function mappingOf(subject: Subject): Mapping | undefined {
  const data = dataOf(subject);
  return isMapping(data) ? data : undefined;
}

/** The value, or the list or mapping that its text stands for. */
export function dataOf({ value, reading }: Subject): Value | undefined {
  const data = reading ?? (typeof value === 'string' ? parseJson(value) : value);
  return isCollection(data) ? data : value;
}

export function withDifferences(expected: string, differences: readonly string[]): Mismatch | undefined {
  return differences.length === 0 ? undefined : { expected, differences };
}

export function wrongKind({ value }: Subject, expected: string, needed: string): Mismatch {
  return {
    expected,
    note: `this operator needs ${needed}, and the value is ${describeKind(value)}`,
    isWrongKind: true,
  };
}

/**
 * Beside a boolean or a measure, arguments must be of that type, so `result.statuscode ShouldNotEqual 2OO`
 * cannot pass. They are also brought to one spelling: `True` is `true`.
 */
export function withTypedArguments(operator: Operator): Operator {
  return {
    ...operator,
    check(subject, args, context) {
      const isBoolean = typeof subject.value === 'boolean' && subject.origin !== 'variable';
      if (!isBoolean && subject.origin !== 'measure') return operator.check(subject, args, context);

      const typed = args.map(isBoolean ? asBoolean : asNumber);
      if (typed.every((arg) => arg !== undefined)) return operator.check(subject, typed, context);
      const wrong = quoted(args[typed.indexOf(undefined)] ?? '');
      return { expected: args.join(' '), note: `the value is ${describeKind(subject.value)}, and ${wrong} is not` };
    },
  };
}

function asBoolean(arg: string): string | undefined {
  return parseBoolean(arg)?.toString();
}

function asNumber(arg: string): string | undefined {
  const plain = String(Number(arg));
  if (plain === arg && Number.isFinite(Number(arg))) return arg;
  if (!parseDecimal(arg)) return undefined;
  return isSameNumber(arg, plain) ? plain : arg;
}

export function invalidArgument(arg: string, needed: string): never {
  throw new ArgumentError(`${quoted(arg)} is not ${needed}`);
}

/** A key that must not be there is never there if it is misspelt. */
export function warnOfNearKey(key: string, keys: readonly string[], context: OperatorContext): void {
  const near = keys.includes(key) ? undefined : nearestName(key, keys);
  const withoutDigits = (name: string) => name.replace(/\d/g, '');
  if (near === undefined || withoutDigits(near) === withoutDigits(key)) return;
  context.warn(`there is no key ${quoted(key)}, but there is ${quoted(near)}`);
}

/** Nor is a key there whose author took it for a path. */
export function warnOfPathAsKey(key: string, mappings: readonly Mapping[], context: OperatorContext): void {
  const leadsInside = (mapping: Mapping) =>
    !Object.hasOwn(mapping, key) && followPath(mapping, key, 'exact') !== undefined;
  if (key.includes('.') && mappings.some(leadsInside)) {
    context.warn(`${quoted(key)} is taken as one key here; as a path, it leads to a value`);
  }
}
