import type { Operator, Subject } from '../src/contract/operator.ts';
import { ArgumentError } from '../src/support/errors.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { formatJson } from '../src/values/json/format.ts';
import { toText } from '../src/values/text.ts';
import { describeKind, isCollection, isNumber, type Value } from '../src/values/value.ts';
import { warnOfOtherSpelling } from './equality.ts';
import { dataOf } from './subject.ts';

// What Venom's operators do with the value in `path Operator: value`.

type IsEqual = (subject: Subject, wanted: Value) => boolean;

const isSameData: IsEqual = (subject, wanted) =>
  isJsonEqual(isCollection(wanted) ? dataOf(subject) : subject.value, wanted);

/** Scalars are compared as texts, as in the usual form, but with every space in its place. */
const isSameText: IsEqual = (subject, wanted) => {
  const { value } = subject;
  if (isCollection(wanted) || isCollection(value)) return isSameData(subject, wanted);
  return value !== undefined && toText(value) === toText(wanted);
};

const equal = (isEqual: IsEqual): Operator['checkValue'] => {
  return (subject, wanted) => {
    if (isEqual(subject, wanted)) return undefined;
    const looksTheSame = toText(subject.value) === toText(wanted);
    const note = `the value is ${describeKind(subject.value)}, and the argument ${describeKind(wanted)}`;
    return { expected: formatJson(wanted), wanted, note: looksTheSame ? note : undefined };
  };
};

const unequal = (isEqual: IsEqual): Operator['checkValue'] => {
  return (subject, wanted, context) => {
    if (isEqual(subject, wanted)) return { expected: `anything but ${formatJson(wanted)}` };
    if (isNumber(wanted)) warnOfOtherSpelling(subject.value, toText(wanted), context);
    return undefined;
  };
};

const WHOLE_VALUE_CHECKS: Record<string, Operator['checkValue']> = {
  ShouldEqual: equal(isSameText),
  ShouldNotEqual: unequal(isSameText),
  ShouldJSONEqual: equal(isSameData),
  ShouldNotJSONEqual: unequal(isSameData),
};

export function withStructuredForm(name: string, operator: Operator): Operator {
  return {
    checkValue: WHOLE_VALUE_CHECKS[name],
    toArguments: (value) => argumentsOf(name, operator, value),
    ...operator,
  };
}

/** A scalar is one argument, and a list is several where the operator takes several. */
function argumentsOf(name: string, { arguments: { min } }: Operator, value: Value): string[] {
  const takesSeveral = min > 1 || /(?:BeIn|MatchStatus)$/.test(name);
  const items = takesSeveral && Array.isArray(value) ? value : [value];
  if (!name.includes('JSON') && items.some(isCollection)) {
    throw new ArgumentError(`takes no list or mapping here; ShouldMatchJSON and the JSON operators do`);
  }
  return items.map(toText);
}
