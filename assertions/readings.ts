// A text may stand for a list, a mapping, a truth or a time. Venom judges only the text, so what holds there still holds
// here, with a warning if the reading says otherwise. What holds only for the reading holds too.
import type { Mismatch, Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { parseTimestamp } from '../src/values/instant.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { parseBoolean } from '../src/values/text.ts';
import { describeKind, isCollection, type Value } from '../src/values/value.ts';
import { phraseOf } from './equality.ts';
import { jsonOperators } from './json.ts';

/** The same question, put to the reading. */
interface Question {
  readonly kind: string;
  readonly value: Value;
  readonly args: readonly string[];
  /** The operator to ask, if it is another. */
  readonly operator?: Operator;
}

type Rephrase = (subject: Subject, args: readonly string[], name: string) => Question | undefined;

const REPHRASINGS: readonly (readonly [names: RegExp, rephrase: Rephrase])[] = [
  [/^Should(?:Not)?(?:BeEmpty|HaveLength|BeArray|Contain|JSONContain\w*)$/, askOfCollection],
  [/^ShouldBe(?:True|False)$/, askOfTruth],
  [/^Should(?:Not)?(?:JSON)?Equal$/, askOfEquality],
  [/^Should(?:Not)?Be(?:GreaterThan|LessThan|Between)/, askOfTime],
];

/** A text that is equal, or that is its own only item, is so whatever it stands for. */
const SETTLED_BY_HOLDING = /^Should(?:Equal|JSONEqual|Contain)$/;
const SETTLED_BY_FAILING = /^ShouldNot(?:JSON)?Equal$/;

/** Lets an operator that gives its verdict at once consider what a text stands for. */
export function withReadings(name: string, operator: Operator): Operator {
  const [, rephrase] = REPHRASINGS.find(([names]) => names.test(name)) ?? [];
  if (!rephrase) return operator;
  return {
    ...operator,
    check(subject, args, context) {
      const ofText = operator.check(subject, args, context) as Mismatch | undefined;
      const question = rephrase(subject, args, name);
      if (!question || (ofText ? SETTLED_BY_FAILING : SETTLED_BY_HOLDING).test(name)) return ofText;
      return reconcile(ofText, { operator, ...question }, context);
    },
  };
}

function reconcile(ofText: Mismatch | undefined, question: Required<Question>, context: OperatorContext) {
  const { kind, value, args, operator } = question;
  const ofReading = operator.check({ value, origin: 'data' }, args, context) as Mismatch | undefined;
  if (!ofReading) return undefined;
  if (!ofText) {
    context.warn(`this holds only for the text of the value; read as ${kind}, it does not`);
    return undefined;
  }
  // A failure is shown beside the text, which neither nanoseconds nor a diff of structures would fit.
  return isCollection(value) && ofText.wanted === undefined ? ofReading : ofText;
}

function askOfCollection({ reading }: Subject, args: readonly string[]): Question | undefined {
  return isCollection(reading) ? { kind: describeKind(reading), value: reading, args } : undefined;
}

function askOfTruth({ reading }: Subject, args: readonly string[]): Question | undefined {
  return typeof reading === 'boolean' ? { kind: describeKind(reading), value: reading, args } : undefined;
}

function askOfEquality({ reading }: Subject, words: readonly string[], name: string): Question | undefined {
  if (reading === undefined) return undefined;
  const wanted = phraseOf(words);
  const isComparable = isCollection(reading) ? isCollection(parseJson(wanted)) : parseBoolean(wanted) !== undefined;
  const operator = jsonOperators[name.includes('Not') ? 'ShouldNotJSONEqual' : 'ShouldJSONEqual'];
  return isComparable ? { kind: describeKind(reading), value: reading, args: [wanted], operator } : undefined;
}

/** Times are put in order as their nanoseconds, in whatever way each is spelt. */
function askOfTime({ value }: Subject, bounds: readonly string[]): Question | undefined {
  const time = typeof value === 'string' ? parseTimestamp(value) : undefined;
  if (time === undefined) return undefined;
  const instants = bounds.map(parseTimestamp);
  return instants.includes(undefined) ? undefined : { kind: 'a time', value: String(time), args: instants.map(String) };
}
